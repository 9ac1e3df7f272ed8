//! Judges what came of a creation or an update, which a slow data plane reports after GOING-UP.

use pcep_proto::spec::rule;

use crate::decode::grounds::Grounds;
use crate::decode::item::{Item, LspFields};
use crate::session::Session;
use crate::session::lsps::Lsp;
use crate::session::pending::{Operation, Request};

impl Session<'_> {
    /// Holds the path in a report against the one asked for. `previous` is the digest of the LSP's last.
    ///
    /// Another path is only a note, since the PCC may have a policy of its own.
    pub fn judge_reported_route(
        &mut self,
        request: &Request,
        item: &Item,
        lsp: &LspFields,
        previous: Option<u64>,
    ) {
        let Some(ero) = item.ero.as_ref().filter(|_| item.more_routes.is_empty()) else {
            return;
        };
        let is_old = previous == Some(ero.digest());
        let may_be_old = is_old || (previous.is_none() && request.operation != Operation::Create);
        if lsp.error_code || lsp.remove || request.to_egress || (may_be_old && lsp.is_going_up()) {
            return;
        }
        let (reported, asked) = (ero.sids.len(), request.sids.len());
        let (plsp_id, frame) = (lsp.plsp_id, request.sent.at.frame);
        let rule = match request.operation {
            Operation::Create => rule::CREATE_USES_ATTRIBUTES,
            Operation::Update => rule::UPDATE_UNACCEPTABLE,
            _ => return,
        };
        if (1..asked).contains(&reported) && !is_old && request.sids.starts_with(&ero.sids) {
            let text = format!(
                "PLSP-ID {plsp_id} is reported with the first {reported} of the {asked} SIDs of frame {frame}; the whole path or an error was due"
            );
            self.blame(rule, text);
        // A PCC may add the SID of an NAI, or the NAI of a SID.
        } else if (reported.min(asked) > 0 && ero.sids != request.sids)
            || (ero.addresses.zip(request.addresses)).is_some_and(|(one, other)| one != other)
        {
            let text = format!(
                "PLSP-ID {plsp_id} is reported with another path than frame {frame} asked for"
            );
            self.blame(rule, text).note();
        } else if request.algorithms.is_some()
            && ero.algorithms != request.algorithms
            && !ero.is_empty
            && !request.grounds.contains(Grounds::FLAWED)
        {
            let text =
                format!("PLSP-ID {plsp_id} is reported without the algorithms of frame {frame}");
            self.blame(rule::ALGORITHM_REPORTED, text);
        }
    }

    /// The request whose outcome this report tells, if it follows that request's GOING-UP.
    ///
    /// A report that says GOING-UP and still has the old path is no outcome. The next one that is up or down is
    /// taken for it, and a difference there is only a note.
    pub fn take_awaited(
        &mut self,
        lsp: &mut Lsp,
        item: &Item,
        report: &LspFields,
    ) -> Option<Box<Request>> {
        let has_failed = report.error_code || report.remove || !report.delegate;
        let request = lsp
            .awaited
            .take_if(|_| has_failed || !report.is_going_up())?;
        // Without its SRP-ID, nothing proves that the report is the outcome.
        let first = self.unattributed.len();
        self.judge_reported_route(&request, item, report, Some(lsp.route));
        self.unattributed[first..]
            .iter_mut()
            .for_each(|it| _ = it.note());
        (!has_failed).then_some(request)
    }

    /// RFC 8231 §5.8.3. An LSP that the operator has shut down has not failed.
    pub fn judge_going_down(&mut self, lsp: &Lsp, report: &LspFields) {
        let is_down = report.operational == 0 && report.administrative && !report.remove;
        if is_down
            && lsp.operational != 0
            && !report.error_code
            && report.instance == Some(lsp.instance)
        {
            let text = format!(
                "PLSP-ID {} has gone down, and its report gives no cause",
                report.plsp_id
            );
            self.blame(rule::DOWN_GIVES_CAUSE, text).note();
        }
    }
}
