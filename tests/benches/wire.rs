//! Messages a second, on one core, for a typical PCRpt.

use std::hint::black_box;
use std::net::Ipv4Addr;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use pcep_proto::wire::*;

/// What a router reports of an SR LSP: 116 bytes, with identifiers, a name, a Path Segment and four labels.
fn typical_report() -> Pdu {
    let label = |value| Label::new(value).unwrap();
    let ends = EndPoints::V4 {
        source: Ipv4Addr::new(192, 0, 2, 1),
        destination: Ipv4Addr::new(192, 0, 2, 9),
    };
    Pdu::Report(vec![Report {
        srp: Some(Srp {
            id: SrpId::new(7),
            remove: false,
            setup_type: Some(SetupType::SR),
        }),
        lsp: Lsp {
            plsp_id: PlspId::FIRST,
            delegate: true,
            administrative: true,
            operational: Operational::UP,
            name: Some("gold-west-01".into()),
            identifiers: Some(LspIdentifiers::new(ends, 1, 1)),
            segment: Some(PathSegment {
                value: SegmentValue::Mpls(label(1000)),
                local: true,
            }),
            ..Lsp::default()
        },
        ero: Some(Ero::from_labels(
            Dialect::Rfc,
            [16001, 16004, 16007, 16009].map(label),
        )),
        ..Report::default()
    }])
}

fn wire(criterion: &mut Criterion) {
    let (codec, pdu) = (Codec::default(), typical_report());
    let message = codec.compose(&pdu);
    let bytes = codec.encode(&message).unwrap();
    assert_eq!(bytes.len(), 116);
    assert_eq!(codec.decode_pdu(&bytes).as_ref(), Ok(&pdu));

    // Each result is allocated and dropped inside the measurement.
    let mut group = criterion.benchmark_group("PCRpt");
    group.throughput(Throughput::Elements(1));
    group.bench_function("decode", |b| {
        b.iter(|| black_box(&codec).decode(black_box(&bytes)))
    });
    group.bench_function("encode", |b| {
        b.iter(|| black_box(&codec).encode(black_box(&message)))
    });
    group.bench_function("decode_pdu", |b| {
        b.iter(|| black_box(&codec).decode_pdu(black_box(&bytes)))
    });
    group.bench_function("encode_pdu", |b| {
        b.iter(|| black_box(&codec).encode_pdu(black_box(&pdu)))
    });
    group.finish();
}

criterion_group!(benches, wire);
criterion_main!(benches);
