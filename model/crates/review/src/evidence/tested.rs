//! The tests that show rules. A rule that no built-in scenario applies needs one.

use pcep_proto::spec::rule::*;

macro_rules! tests {
    ($($test:literal $($rule:ident)+;)*) => {
        &[$(($test, &[$($rule),+])),*]
    };
}

/// The name of each test, as `cargo test` prints it, with the rules that it shows.
pub const TESTED: &[(&str, &[Rule])] = tests! {
    "speakers::initiation::a_pcc_refuses_each_faulty_pcinitiate"
        INITIATE_SRP_MISSING INITIATE_LSP_MISSING CREATE_NONZERO_PLSP_ID CREATE_ERO_MISSING
        CREATE_NAME_MISSING CREATE_NAME_IN_USE CREATE_UNACCEPTABLE DELETE_UNKNOWN_LSP
        DELETE_NEEDS_DELEGATION DELETE_NEEDS_INITIATED TAKEOVER_UNKNOWN_LSP
        TAKEOVER_NEEDS_INITIATED;
    "speakers::initiation::a_data_plane_that_fails_a_creation_says_how"
        CREATE_INTERNAL_ERROR CREATE_SIGNALLING_ERROR;
    "speakers::initiation::the_operator_caps_the_number_and_the_rate_of_creations"
        CREATE_LIMIT_REACHED RATE_LIMIT_REACHED CREATE_LIMIT_CONFIGURABLE;
    "speakers::initiation::a_created_lsp_has_the_attributes_given_and_the_routers_own_source"
        CREATE_USES_ATTRIBUTES;
    "speakers::initiation::deleting_all_takes_what_a_pce_created_or_what_it_holds"
        DELETE_ALL_DELEGATED DELETE_ALL_CREATED;
    "speakers::initiation::a_pce_ignores_an_lsp_that_names_a_creator_without_c"
        SPEAKER_ID_NOT_INITIATED;
    "speakers::initiation::a_pce_objects_to_the_revocation_of_its_own_lsp_and_records_it"
        INITIATED_REVOKED;
    "speakers::setup_types::an_unsupported_setup_type_ends_the_session"
        INITIATE_SETUP_TYPE_UNSUPPORTED UPDATE_SETUP_TYPE_UNSUPPORTED
        REQUEST_SETUP_TYPE_UNSUPPORTED;
    "speakers::setup_types::an_answer_of_another_setup_type_is_a_mismatch"
        UPDATE_SETUP_TYPE_MISMATCH INITIATE_SETUP_TYPE_MISMATCH_CLOSES INITIATE_SETUP_TYPE_MISMATCH
        REPLY_SETUP_TYPE_MISMATCH;
    "speakers::setup_types::the_first_setup_type_counts"
        SETUP_TYPE_FIRST_TLV;
    "speakers::setup_types::a_speaker_without_the_tlv_ignores_or_refuses_it"
        SETUP_TYPE_TLV_IGNORED SETUP_TYPE_TLV_UNSUPPORTED;
    "speakers::setup_types::sr_is_not_inferred_from_the_hops"
        SR_NOT_INFERRED;
    "speakers::routes::a_pcc_refuses_each_faulty_sr_ero"
        SR_BAD_LABEL MSD_EXCEEDED SR_BAD_LABEL_FORMAT SR_ERO_MIXED SR_INVALID_ERO_UNUSED
        SR_ERO_EMPTY_HOP SR_ERO_MALFORMED SR_NAI_TYPE_UNSUPPORTED SR_UNKNOWN_SID SR_ERO_INCONSISTENT
        SR_NAI_UNSUPPORTED SR_ERO_LENGTH SR_LOOSE_ADJACENCY;
    "speakers::routes::a_pcc_refuses_each_faulty_srv6_ero"
        SRV6_ERO_MALFORMED SRV6_BAD_STRUCTURE SRV6_MSD_EXCEEDED SRV6_NAI_TYPE_UNSUPPORTED
        SRV6_ERO_EMPTY_HOP SRV6_ERO_MIXED SRV6_NAI_UNSUPPORTED SRV6_NOT_NEGOTIATED;
    "speakers::routes::a_pce_refuses_each_faulty_rro"
        SR_RRO_EMPTY_HOP SR_RRO_MIXED SR_RRO_INCONSISTENT SRV6_RRO_EMPTY_HOP SRV6_RRO_MIXED;
    "speakers::routes::the_draft_has_errors_of_its_own"
        SR_BAD_LABEL SR_ERO_UNRECOGNISED SR_RRO_MIXED_DRAFT SR_UNSUPPORTED SR_LABEL_VALID;
    "speakers::routes::a_pcc_resolves_the_nais_that_it_knows"
        SR_NAI_UNRESOLVED SR_NAI_RESOLVED;
    "speakers::routes::a_pce_sends_no_path_that_the_pcc_must_refuse"
        NAI_NEEDS_CAPABILITY MSD_RESPECTED SRV6_MSD_RESPECTED;
    "speakers::routes::a_pcc_imposes_and_records_the_labels_as_they_came"
        SR_ERO_ORDER SR_RRO_ORDER SR_STRICT_SID_KEPT;
    "speakers::segments::an_egress_allocates_changes_and_refuses_values"
        SEGMENT_ANY_VALUE EGRESS_DOES_NOT_SIGNAL SEGMENT_SPECIFIC_VALUE EGRESS_INVALID_SEGMENT
        EGRESS_CANNOT_ALLOCATE EGRESS_CANNOT_MODIFY EGRESS_MODIFIES_SEGMENT;
    "speakers::segments::only_the_value_and_the_l_flag_of_the_first_tlv_count"
        SEGMENT_RESERVED SEGMENT_FIRST_TLV;
    "speakers::segments::a_speaker_without_path_segments_ignores_or_refuses_the_tlv"
        SEGMENT_TLV_UNSUPPORTED SEGMENT_TLV_IGNORED;
    "speakers::segments::p_asks_for_a_value_only_beside_the_tlv"
        SEGMENT_P_FLAG PCE_ALLOCATION_WITHOUT_TLV PCE_ALLOCATION_NEEDS_PCECC;
    "speakers::segments::a_path_segment_counts_once_against_the_msd"
        SR_STACK_TOO_DEEP SEGMENT_COUNTS_IN_MSD SEGMENT_IN_STACK;
    "speakers::segments::the_operator_sets_the_pool_and_the_scope_and_sees_the_value_at_each_node"
        SEGMENT_POLICY SEGMENT_SCOPE SEGMENT_VISIBLE SEGMENT_IN_STACK;
    "speakers::controller::an_egress_refuses_each_faulty_instruction"
        CCI_MISSING FEC_MISSING FEC_NAMES_PATH CCI_OUT_OF_RANGE CCI_FAILED CCI_INVALID
        CCI_CANNOT_ALLOCATE CCI_UNKNOWN_LABEL PCECC_NOT_NEGOTIATED;
    "speakers::controller::an_instruction_never_has_a_reserved_id"
        CC_ID_RESERVED;
    "speakers::controller::the_first_tlv_of_each_type_names_the_path"
        FEC_FIRST_TLV;
    "speakers::controller::an_instruction_outlives_its_session_and_is_claimed_by_its_id"
        CCI_STATE_TIMEOUT CCI_TAKEOVER;
    "speakers::controller::an_egress_allocates_none_of_the_controllers_labels"
        PCECC_LABEL_SPACE_RESERVED;
    "speakers::controller::a_controller_allocates_with_the_scope_that_the_ingress_asks_for"
        PCECC_LOCAL_POLICY;
    "speakers::session::a_session_starts_with_a_well_formed_open"
        OPEN_INVALID;
    "speakers::session::an_open_whose_capabilities_do_not_agree_is_refused"
        SETUP_TYPES_MALFORMED SETUP_TYPES_DISJOINT SR_SUB_TLV_MISSING MSD_ZERO SRV6_SUB_TLV_MISSING
        SRV6_MSD_TYPE_UNKNOWN PCECC_SUB_TLV_MISSING PCECC_NEEDS_STATEFUL
        PCECC_SR_CAPABILITY_MISSING;
    "speakers::session::an_open_is_sent_with_its_reserved_bits_clear"
        STATEFUL_FLAGS_RESERVED SR_CAPABILITY_RESERVED;
    "speakers::session::reserved_bits_and_repeats_in_an_open_are_ignored"
        OPEN_FLAGS_RESERVED STATEFUL_CAPABILITY_RESERVED STATEFUL_FLAGS_RESERVED
        SR_CAPABILITY_RESERVED SR_CAPABILITY_FIRST_TLV SETUP_TYPES_FIRST_TLV UNKNOWN_TLV_IGNORED;
    "speakers::session::the_place_of_the_sr_capability_decides_what_it_means"
        SR_EARLY_CAPABILITY SR_SUB_TLV_IGNORED;
    "speakers::session::a_pcc_ignores_the_msd_of_a_pce"
        MSD_OF_PCE_IGNORED;
    "speakers::session::only_a_new_session_changes_the_msd"
        SECOND_SESSION MSD_CHANGE_REOPENS;
    "speakers::session::a_second_connection_is_refused_and_the_first_kept"
        SECOND_SESSION;
    "speakers::session::timers_are_negotiated_once"
        OPEN_NEGOTIABLE OPEN_STILL_UNACCEPTABLE PROPOSAL_UNACCEPTABLE PROPOSAL_ACCEPTED;
    "speakers::session::each_session_timer_has_its_message"
        OPEN_WAIT_EXPIRED KEEP_WAIT_EXPIRED KEEPALIVE_SENT DEAD_TIMER_EXPIRED;
    "speakers::session::a_speaker_without_keepalives_is_never_taken_for_dead"
        DEAD_TIMER_ZERO KEEPALIVE_OFF;
    "speakers::session::broken_framing_ends_a_session"
        MALFORMED_MESSAGE CLOSE_RECEIVED HEADER_VERSION OBJECT_LENGTH CLOSE_REASON;
    "speakers::session::five_unknown_messages_or_requests_in_any_minute_end_a_session"
        UNKNOWN_MESSAGE_LIMIT UNKNOWN_REQUEST_LIMIT;
    "speakers::session::a_message_of_the_other_role_is_refused"
        MESSAGE_DIRECTION UNKNOWN_MESSAGE;
    "speakers::session::reserved_bits_header_flags_and_unknown_extras_change_no_answer"
        RESERVED_BITS OBJECT_RESERVED_BITS SRP_FLAGS_RESERVED STATEFUL_HEADER_FLAGS
        STATEFUL_HEADER_FLAGS_IGNORED UNKNOWN_TLV_IGNORED TLV_FORMAT OBJECT_ORDER;
    "speakers::stateful::a_pcc_refuses_each_faulty_update"
        UPDATE_SRP_MISSING UPDATE_LSP_MISSING UPDATE_ERO_MISSING UPDATE_UNKNOWN_LSP
        UPDATE_NEEDS_DELEGATION OBJECT_LENGTH;
    "speakers::stateful::a_notification_draws_no_answer_from_either_role"
        NOTIFICATION_TAKEN;
    "speakers::stateful::p_means_nothing_in_a_stateful_message"
        FLAGS_IGNORED_WITHOUT_RELAX;
    "speakers::stateful::a_pce_refuses_each_faulty_report"
        REPORT_LSP_MISSING REPORT_ERO_MISSING LSP_IDENTIFIERS_MISSING REPORT_NOT_PROCESSED;
    "speakers::stateful::stateful_messages_need_their_capabilities"
        UPDATE_NOT_STATEFUL REPORT_NOT_STATEFUL UPDATE_NOT_NEGOTIATED;
    "speakers::stateful::either_end_can_fail_a_synchronisation"
        SYNC_REPORT_REFUSED SYNC_PCC_FAILED;
    "speakers::stateful::one_lsp_past_the_limit_of_a_pce_ends_the_session"
        REPORT_LIMIT_REACHED;
    "speakers::stateful::a_pce_declines_a_delegation_with_an_empty_update"
        DELEGATION_DECLINED;
    "speakers::stateful::only_the_first_report_after_an_update_has_its_srp_id"
        LATER_REPORTS_SRP_ID_ZERO;
    "speakers::stateful::an_lsp_keeps_its_name"
        NAME_STABLE;
    "speakers::stateful::a_pcc_asks_for_a_first_path_after_synchronising_and_before_delegating"
        REQUEST_BEFORE_DELEGATION NO_REQUEST_BEFORE_SYNC;
    "speakers::stateful::each_faulty_path_request_is_refused_under_its_id"
        REQUEST_RP_MISSING REQUEST_RRO_MISSING REQUEST_END_POINTS_MISSING ERROR_NAMES_REQUEST
        P_FLAG_MISSING UNKNOWN_REQUEST UNSUPPORTED_OBJECT MSD_METRIC_EXCEEDED
        OPTIONAL_OBJECT_IGNORED RP_P_FLAG UNKNOWN_OBJECT_CLASS UNKNOWN_OBJECT_TYPE;
    "speakers::session::only_the_first_sub_tlv_of_a_listed_setup_type_counts"
        SRV6_SUB_TLV_IGNORED PCECC_SUB_TLV_IGNORED;
    "speakers::stateful::an_lsp_without_a_path_is_reported_as_down_and_unsignalled"
        NO_PATH_REPORTED UNSIGNALLED_LSP_ID;
    "speakers::stateful::only_the_report_of_going_down_has_an_error_code"
        DOWN_GIVES_CAUSE;
    "speakers::stateful::an_update_with_an_empty_ero_keeps_the_path"
        EMPTY_UPDATE_POLICY;
    "speakers::stateful::a_reply_keeps_to_a_bound_on_the_sid_depth"
        SID_DEPTH_BOUND;
    "speakers::instances::r_removes_only_the_path_that_it_names"
        REPORT_REMOVES_PATH;
    "speakers::routes::an_index_must_fit_its_label_block"
        SRGB_MISSING SRGB_EXCEEDED SRLB_MISSING SRLB_EXCEEDED;
    "speakers::operator::sr_can_be_turned_off_and_both_ends_hear_of_the_mismatch"
        SR_CONFIGURABLE SETUP_TYPE_REFUSABLE SR_MISMATCH_LOGGED;
    "speakers::operator::a_reset_leaves_the_lsps_in_place"
        SESSION_RESET;
    "speakers::controller::a_standby_claims_and_then_cleans_up_the_instruction_of_an_lsp_that_it_gains"
        CCI_TAKEOVER;
    "live::sessions::an_operator_sees_the_terms_of_a_session_and_why_a_path_is_refused"
        SR_VISIBLE SR_REFUSAL_LOGGED;
    "wire::grammar::a_request_is_written_in_the_order_of_its_grammar"
        OBJECT_ORDER;
    "wire::round_trip::a_stream_may_be_split_anywhere"
        TCP_TRANSPORT;
    "sessions::a_new_session_has_a_new_id"
        SESSION_ID_INCREMENTS;
    "live::sessions::a_pcc_backs_off_and_comes_back_with_a_new_session_id"
        SESSION_ID_INCREMENTS SESSION_RETRIED;
    "sessions::an_lsp_has_one_name_of_its_own"
        NAME_PRINTABLE;
};
