//! A compact file of a schedule. `docs/steps.md` gives the format.

mod actions;
mod bytes;
mod reader;
mod writer;

use crc::{CRC_32_ISO_HDLC, Crc};

pub use reader::{FormatError, ScheduleReader};
pub use writer::{ScheduleWriter, WriteError};

const MAGIC: [u8; 4] = *b"CLSS";
const VERSION: u8 = 1;
static CHECKSUM: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

/// The first byte of a record. Below `HORIZON` it is a run: twice the axis, plus one for backward.
const HORIZON: u8 = 12;
const REST: u8 = 13;
const ACTION: u8 = 14;
const SOURCE: u8 = 15;
