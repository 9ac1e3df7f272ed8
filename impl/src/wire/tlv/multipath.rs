//! The TLVs of several paths in one LSP (draft-ietf-pce-multipath-14).

#[cfg(feature = "arbitrary")]
use arbitrary::Unstructured;

use crate::wire::layout::{Field, Reader, Writer, Written, arbitrary_field, described, layout};

layout! {
    /// How many paths a speaker can handle, for its session or for one LSP (§5.1.1).
    #[derive(Copy, Default)]
    pub struct MultipathCapability {
        /// 255 is no limit.
        max_paths: u16 = 16,
        flags: u16 = 11,
        /// C
        composite: bool = 1,
        /// F
        forward_class: bool = 1,
        /// O
        opposite_direction: bool = 1,
        /// B
        backup: bool = 1,
        /// W
        weighted: bool = 1,
    }

    /// A path's share of the traffic, which is 1 without this TLV (§4.3).
    #[derive(Copy)]
    pub struct Weight {
        weight: u32 = 32,
    }

    /// A path that runs the other way (§4.5). The figure has 8 bytes, though the text says 16.
    #[derive(Copy, Default)]
    pub struct OppositePath {
        reserved: u16 = 16,
        flags: u16 = 14,
        /// L
        link_co_routed: bool = 1,
        /// N
        node_co_routed: bool = 1,
        path_id: u32 = 32,
    }

    /// The class of traffic that takes a path (§4.6.1), with the T flag that IANA has since assigned.
    #[derive(Copy, Default)]
    pub struct ForwardClass {
        /// T
        mpls_traffic_class: bool = 1,
        flags: u32 = 28,
        forward_class: u8 = 3,
    }
}

/// The paths that protect a path (§4.4).
///
/// ```text
/// |       Backup Path Count       |            Flags            |B|
/// ~                        Backup Path IDs                        ~
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BackupPaths {
    /// The 15 bits before B.
    pub flags: u16,
    /// B: this path carries traffic only after another has failed.
    pub pure_backup: bool,
    pub path_ids: Vec<u32>,
}

impl Field for BackupPaths {
    fn read(reader: &mut Reader, _: u32) -> Option<Self> {
        let count = reader.bits(16)?;
        let value = Self {
            flags: reader.field(15)?,
            pure_backup: reader.field(1)?,
            path_ids: reader.field(32)?,
        };
        (value.path_ids.len() as u64 == count).then_some(value)
    }

    fn write(&self, writer: &mut Writer, _: &'static str, _: u32) -> Written {
        writer.bits(self.path_ids.len() as u64, "the number of backup paths", 16)?;
        self.flags.write(writer, "flags", 15)?;
        self.pure_backup.write(writer, "pure_backup", 1)?;
        self.path_ids.write(writer, "path_ids", 32)
    }

    #[cfg(feature = "arbitrary")]
    fn generate(u: &mut Unstructured, _: u32) -> arbitrary::Result<Self> {
        Ok(Self {
            flags: Field::generate(u, 15)?,
            pure_backup: u.arbitrary()?,
            path_ids: Field::generate(u, 32)?,
        })
    }
}

arbitrary_field!(BackupPaths);
described!(BackupPaths { flags = 15, pure_backup = 1, path_ids = 32, });
