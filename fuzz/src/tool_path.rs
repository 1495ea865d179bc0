//! A tool path is finite and usable, and an alarm ends it.

use chipload::ir::{Feed, Move, Op, Pose, Rate, Severity};
use chipload::{Axis, Machine, PathItem, ToolPath};

/// A program may loop for ever.
const MOST_ITEMS: usize = 2000;

/// Reads `text` as each built-in control does.
pub fn check(text: &[u8]) {
    for machine in crate::factory_machines() {
        end_of(&machine, text);
    }
}

/// Checks the path, and returns where it ends unless it is too long to follow.
pub(crate) fn end_of(machine: &Machine, text: &[u8]) -> Option<Pose> {
    let (mut path, mut at) = (ToolPath::new(machine, text), machine.dialect().setup.start);
    for _ in 0..MOST_ITEMS {
        match path.next() {
            Some(Ok(PathItem::Op(op))) => match op.value {
                Op::Move(motion) => {
                    check_move(machine, &at, &motion);
                    at = *motion.to();
                }
                Op::Dwell(seconds) => assert!(seconds.is_finite() && seconds >= 0.0),
                _ => {}
            },
            Some(Ok(PathItem::Warning(warning))) => assert_eq!(warning.severity(), Severity::Warning),
            Some(Ok(item)) => assert_ne!(item, PathItem::Starved, "the whole text is there"),
            Some(Err(alarm)) => {
                assert_eq!(alarm.severity(), Severity::Alarm);
                assert!(alarm.column() >= 1 && !alarm.code().is_empty() && !alarm.message().is_empty());
                assert_eq!(path.next(), None, "something follows {alarm}");
                return Some(at);
            }
            None => return Some(at),
        }
    }
    None
}

fn check_move(machine: &Machine, from: &Pose, motion: &Move) {
    let bounds = motion.bounds(from);
    assert!(motion.to().is_finite() && bounds.min().is_finite() && bounds.max().is_finite(), "{motion:?}");
    assert!(motion.length(from).is_finite(), "{motion:?}");
    for axis in Axis::ALL.into_iter().filter(|&axis| !machine.axes().any(|fitted| fitted == axis)) {
        assert_eq!(motion.to()[axis], 0.0, "the machine has no {axis}");
    }
    if let Rate::Feed(feed) | Rate::Tap { feed, .. } = motion.rate()
        && let Feed::PerMinute(feed) | Feed::PerRevolution(feed) = feed
    {
        assert!(feed.is_finite() && feed > 0.0, "{motion:?}");
    }
}
