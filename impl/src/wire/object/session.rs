//! The objects that open and close a session, and report its troubles.

use crate::wire::layout::{REST, layout};
use crate::wire::message::VERSION;
use crate::wire::{CloseReason, Tlv};

layout! {
    /// OPEN (RFC 5440 §7.3).
    pub struct OpenObject {
        version: u8 = 3 => VERSION,
        flags: u8 = 5,
        keepalive: u8 = 8,
        dead_timer: u8 = 8,
        session_id: u8 = 8,
        tlvs: Vec<Tlv> = REST,
    }

    /// NOTIFICATION (RFC 5440 §7.14).
    #[derive(Default)]
    pub struct NotificationObject {
        reserved: u8 = 8,
        flags: u8 = 8,
        notification_type: u8 = 8,
        notification_value: u8 = 8,
        tlvs: Vec<Tlv> = REST,
    }

    /// PCEP-ERROR (RFC 5440 §7.15).
    #[derive(Default)]
    pub struct ErrorObject {
        reserved: u8 = 8,
        flags: u8 = 8,
        error_type: u8 = 8,
        error_value: u8 = 8,
        tlvs: Vec<Tlv> = REST,
    }

    /// CLOSE (RFC 5440 §7.17).
    #[derive(Default)]
    pub struct CloseObject {
        reserved: u16 = 16,
        flags: u8 = 8,
        reason: CloseReason = 8,
        tlvs: Vec<Tlv> = REST,
    }
}
