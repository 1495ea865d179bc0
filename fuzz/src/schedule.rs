//! A schedule that the reader takes can be played, gives the pulses that it counts, and can be written again.

use std::convert::Infallible;

use chipload::steps::{Command, Direction, Drives, Log, Offer, ScheduleReader, ScheduleWriter};
use chipload::{Axis, Backend, Simulator};
use crc::{CRC_32_ISO_HDLC, Crc};

/// Reads `bytes` as a schedule file. Its checksum is mended, or no change would get past that.
pub fn check(bytes: &[u8]) {
    let body = &bytes[..bytes.len().saturating_sub(4)];
    let mended = [body, &Crc::<u32>::new(&CRC_32_ISO_HDLC).checksum(body).to_le_bytes()].concat();
    assert!(mended == bytes || ScheduleReader::new(bytes).is_err());
    let Ok(reader) = ScheduleReader::new(&mended) else { return };

    let drives =
        Drives::new(Axis::ALL.into_iter().filter_map(|axis| Some((axis, reader.steps_per_mm(axis)?))));
    let mut written = Vec::new();
    let write = |bytes: &[u8]| {
        written.extend_from_slice(bytes);
        Ok::<_, Infallible>(())
    };
    let mut writer = ScheduleWriter::new(&drives, reader.clock_rate(), write).unwrap();
    let (mut simulator, mut steps) = (Simulator::new().with_clock_rate(reader.clock_rate()), [0; 6]);
    for command in reader.clone() {
        assert_eq!(simulator.offer(&command), Ok(Offer::Taken));
        writer.record(&command).unwrap();
        if let Command::Run(run) = command {
            steps[run.axis.index()] +=
                i64::from(run.count) * if run.direction == Direction::Forward { 1 } else { -1 };
        }
    }
    writer.finish().unwrap();
    assert_eq!(Axis::ALL.map(|axis| simulator.steps(axis)), steps);
    assert!(ScheduleReader::new(&written).unwrap().eq(reader));
}
