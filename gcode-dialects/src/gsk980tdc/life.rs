//! Tool life: groups of spare tools, which G10 L3 loads and `Tgg99` selects from.

use gcode_ir::{Fault, Feed, Rate};

use crate::ToolLife;
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::interpreter::Control;
use crate::length::{Length, pose_of};

const GROUPS: u32 = 32;
const TOOLS_A_GROUP: usize = 8;

/// G10.
pub(super) fn start_table(control: &mut Control, code: Word) -> Checked<()> {
    if control.block.take_whole(b'L', u32::MAX, Fault::OutOfRange)? != Some(3) {
        refuse!(Fault::OutOfRange, code.at, "{code} takes only L3, for tool life, on this control");
    }
    if !control.dialect.setup.turning.tool_life {
        refuse!(Fault::ToolLifeOff, code.at, "a parameter switches tool life off");
    }
    control.dialect.setup.stored.tool_life.clear();
    (control.modes.data_input, control.turning.counted_tool) = (true, None);
    control.kept.keep(b'G', Some(Length::ZERO));
    Ok(())
}

/// G11 outside a table.
pub(super) fn stray_end(control: &mut Control, code: Word) -> Checked<()> {
    control.warnings.depart(Fault::DataFormat, code.at, format_args!("{code} has no G10 before it"))
}

/// Reads a block of the table. `false` if none is being loaded.
pub(super) fn read_table(control: &mut Control) -> Checked<bool> {
    if !control.modes.data_input {
        return Ok(false);
    }
    control.modes.data_input = control.block.g_codes.iter().all(|word| word.code() != 11);
    let group = control.block.take_whole(b'P', GROUPS, Fault::ToolGroupNumber)?;
    control.kept.keep(b'G', group.map(|group| Length::from_mm(group.into())));
    let Some(code) = control.block.take_whole(b'T', 9999, Fault::ToolNumber)? else {
        if control.modes.data_input && control.block.len() > 0 {
            control.warnings.warn(
                Fault::Ignored,
                0,
                format_args!("this block has no effect between G10 and G11"),
            );
        }
        return Ok(true);
    };
    let group = control.kept.mm(b'G').unwrap_or(0.0) as u32;
    let life = control.block.take_whole(b'L', 999_999, Fault::OutOfRange)?.unwrap_or(0).into();
    let counts_uses = control.block.take_whole(b'N', 1, Fault::OutOfRange)? == Some(1);
    let tools = &mut control.dialect.setup.stored.tool_life;
    if group == 0 {
        refuse!(Fault::ToolGroupNumber, 0, "a tool needs a group from P1 to P{GROUPS} before it");
    }
    if tools.iter().filter(|tool| tool.group == group).count() == TOOLS_A_GROUP {
        refuse!(Fault::ToolGroupFull, 0, "a group holds {TOOLS_A_GROUP} tools at most");
    }
    tools.push(ToolLife { group, code, life, used: 0.0, counts_uses });
    Ok(true)
}

/// The tool and the offset that the T word `code` comes to.
pub(super) fn select(control: &mut Control, code: u32, word: Word) -> Checked<u32> {
    control.turning.counted_tool = None;
    if !control.dialect.setup.turning.tool_life || !matches!(code % 100, 88 | 99) {
        return Ok(code);
    }
    if code % 100 == 88 {
        return Ok(0);
    }
    if !(1..=GROUPS).contains(&(code / 100)) {
        refuse!(Fault::ToolGroupNumber, word.at, "a tool group's number is from 1 to {GROUPS}");
    }
    let mut group = control
        .dialect
        .setup
        .stored
        .tool_life
        .iter()
        .enumerate()
        .filter(|(_, tool)| tool.group == code / 100);
    let fresh = group.clone().find(|(_, tool)| tool.life == 0.0 || tool.used < tool.life);
    let Some((index, tool)) = fresh.or(group.next_back()) else {
        refuse!(Fault::ToolGroup, word.at, "tool group {} has no tools", code / 100)
    };
    if fresh.is_none() {
        control.warnings.warn(
            Fault::ToolLifeOver,
            word.at,
            format_args!("every tool of group {} has reached its life", code / 100),
        );
    }
    control.turning.counted_tool = Some((index, false));
    Ok(tool.code)
}

/// Charges the block's cuts to the tool in use. Time is counted for plain cuts, at their programmed feed.
pub(super) fn count(control: &mut Control) -> Checked<()> {
    if control.ended && control.modes.data_input {
        refuse!(Fault::ModeLeftOpen, 0, "the tool-life table has no G11");
    }
    let Some((index, was_counted)) = control.turning.counted_tool else { return Ok(()) };
    let (from, speed) = (pose_of(control.frames.previous()), control.outputs.speed);
    let minutes = control.moves().last().and_then(|motion| match motion.rate() {
        Rate::Feed(Feed::PerMinute(feed)) => Some(motion.length(&from) / feed),
        Rate::Feed(Feed::PerRevolution(lead)) => Some(motion.length(&from) / (lead * speed)),
        Rate::Thread(thread) => Some(motion.length(&from) / (thread.lead * speed)),
        _ => None,
    });
    let gives_cycle = control.gives_cycle();
    let cuts = minutes.is_some() || gives_cycle;
    if let Some(tool) = control.dialect.setup.stored.tool_life.get_mut(index).filter(|_| cuts) {
        tool.used += if tool.counts_uses { f64::from(!was_counted) } else { minutes.unwrap_or(0.0) };
        control.turning.counted_tool = Some((index, true));
        if gives_cycle && !tool.counts_uses && tool.life > 0.0 {
            let message =
                format_args!("a cycle's minutes are not charged to the tool: count its life in uses");
            control.warnings.warn(Fault::Unsupported, 0, message);
        }
    }
    Ok(())
}
