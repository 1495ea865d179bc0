//! A control's ranges, and the rules that no parameter changes.

use crate::Lathe;
use crate::interpreter::Mill;

/// A control's ranges and fixed rules.
#[derive(Debug)]
pub(crate) struct Rules {
    /// The longest line, in bytes.
    pub(crate) line_bytes: usize,
    /// A line that starts with one of these bytes is for the program that sends the file, and is skipped.
    pub(crate) sender_marks: &'static [u8],
    /// Whether the control wants a label and a word on every line, and knows no comments.
    pub(crate) bare_blocks: bool,
    /// Whether the end of a line also ends a comment.
    pub(crate) open_comments: bool,
    /// Whether the control refuses a word that its block cannot use.
    pub(crate) refuses_stray_words: bool,
    /// Whether a written length loses the decimals that the control cannot hold.
    pub(crate) cuts_decimals: bool,
    /// Whether a `*` at the end of a line ends its block, as `;` does.
    pub(crate) star_ends_block: bool,
    /// The G code after which axis letters may stand with no number.
    pub(crate) bare_letters_after: Option<i64>,
    /// The letters of which the last counts when they repeat. G stands for two codes of one group.
    pub(crate) last_wins: &'static [u8],
    /// Whether an absolute word counts, and its axis's increment beside it does not. If not, the two are refused.
    pub(crate) absolute_wins: bool,
    /// Whether incremental mode acts only on rotary axes.
    pub(crate) increments_rotary_only: bool,
    /// Chamfers and fillets at the end of a move.
    pub(crate) corners: Option<CornerRules>,
    /// Whether a feed above the highest is an alarm. If not, the machine runs at the highest.
    pub(crate) refuses_fast_feed: bool,
    /// The letters that give a dwell, in their order of rank. All but P count seconds.
    pub(crate) dwell_letters: &'static [u8],
    /// Whether a negative dwell is an exact stop. If not, it is an alarm.
    pub(crate) negative_dwell_stops: bool,
    /// Whether an arc whose end is a little off its circle moves its centre to fit. If not, it is a spiral.
    pub(crate) recenters_arcs: bool,
    /// Whether selecting a work system discards the local shift.
    pub(crate) selection_clears_local: bool,
    /// The largest magnitude of a length, an angle or a feed, in the program's own units.
    pub(crate) largest_value: f64,
    /// The largest feed for each turn of the spindle, in mm.
    pub(crate) largest_feed_per_revolution: f64,
    /// The feeds for a minute and for a turn, in mm, above which the manual promises nothing.
    pub(crate) rated_feeds: [f64; 2],
    /// The longest dwell, in seconds.
    pub(crate) longest_dwell: f64,
    /// Whether a dwell's P must be written without a point.
    pub(crate) whole_dwell: bool,
    /// The highest program or sequence number, spindle speed and repeat count.
    pub(crate) highest_number: u32,
    /// The highest tool number.
    pub(crate) highest_tool: u32,
    /// Whether T itself changes the tool.
    pub(crate) t_changes_tool: bool,
    /// The highest number of a tool offset.
    pub(crate) highest_offset: u32,
    /// The highest number of an extended work system.
    pub(crate) highest_work_system: u32,
    /// The highest M code.
    pub(crate) highest_m_code: u32,
    /// Whether an M code that the manual does not list is the machine builder's by right.
    pub(crate) ladder_takes_m_codes: bool,
    /// The most axes that may move along with an arc.
    pub(crate) helix_axes: usize,
    /// Whether an arc by R that ends where it starts is an alarm. If not, nothing moves.
    pub(crate) refuses_closed_radius_arc: bool,
    /// What a change of the length offset does.
    pub(crate) length_change: LengthChange,
    /// Whether a preset position shifts every work system. If not, selecting a system discards it.
    pub(crate) preset_shifts_all: bool,
    /// Whether the S beside a preset is the spindle's top speed.
    pub(crate) preset_limits_speed: bool,
    /// Whether references, work systems, planes and units are locked under polar input, scaling or rotation.
    pub(crate) locks_transformed_frames: bool,
    /// Whether the units should be chosen before the first move.
    pub(crate) units_come_first: bool,
    /// Whether a skip move's F lasts for its block only.
    pub(crate) skip_has_own_feed: bool,
    /// Cutter compensation.
    pub(crate) compensation: CompensationRules,
    /// Reference returns.
    pub(crate) references: ReferenceRules,
    /// The modal hole cycles.
    pub(crate) holes: HoleRules,
    /// Subprograms, macro calls and jumps.
    pub(crate) calls: CallRules,
    /// What makes it a mill.
    pub(crate) mill: Option<Mill>,
    /// What makes it a lathe.
    pub(crate) lathe: Option<Lathe>,
}

impl Rules {
    /// The habits that most ISO controls share. A built-in dialect lists where it departs from them.
    pub(crate) const ISO: Self = Self {
        line_bytes: 1024,
        sender_marks: &[],
        bare_blocks: false,
        open_comments: false,
        refuses_stray_words: false,
        cuts_decimals: false,
        star_ends_block: false,
        bare_letters_after: None,
        last_wins: &[],
        absolute_wins: false,
        increments_rotary_only: false,
        corners: None,
        refuses_fast_feed: false,
        dwell_letters: b"XP",
        negative_dwell_stops: false,
        recenters_arcs: false,
        selection_clears_local: false,
        mill: Some(Mill::CODES),
        lathe: None,
        largest_value: 99_999.999_9,
        largest_feed_per_revolution: 500.0,
        rated_feeds: [f64::INFINITY; 2],
        longest_dwell: 99_999.999,
        whole_dwell: false,
        highest_number: 99_999,
        highest_tool: 9_999,
        t_changes_tool: false,
        highest_offset: 99,
        highest_work_system: 0,
        highest_m_code: 99,
        ladder_takes_m_codes: false,
        helix_axes: 2,
        refuses_closed_radius_arc: false,
        length_change: LengthChange::Moves,
        preset_shifts_all: false,
        preset_limits_speed: true,
        locks_transformed_frames: false,
        units_come_first: false,
        skip_has_own_feed: false,
        compensation: CompensationRules {
            highest_offset: 99,
            idle_limit: None,
            look_ahead: None,
            hairpin: 0.0,
            repeated_side_squares_corner: false,
            bare_cancel_waits: false,
            stands_apart: false,
        },
        references: ReferenceRules {
            bare_takes_all: false,
            resets_machine: false,
            cancels_length: false,
            check_in_machine_frame: false,
        },
        holes: HoleRules {
            any_plane: false,
            code_cuts: false,
            needs_levels: false,
            guarded: false,
            scales_levels: false,
            feeds_to_return_level: false,
            free_back_bore: false,
            tap_rests_at_top: false,
            signed_pecks: false,
            tap_gap_letter: None,
        },
        calls: CallRules {
            depths: [4, 4, 8],
            most_repeats: 9_999,
            program_letter: Some(b'P'),
            count_in_program: false,
            subprogram_arguments: false,
            modal_calls_at_once: false,
            label_letters: &[],
            returns_to_label: false,
            labels_from_top: false,
            end_returns: false,
            main_restarts: true,
            stand_alone: false,
        },
    };

    pub(crate) fn is_sender_line(&self, text: &[u8]) -> bool {
        !self.sender_marks.is_empty()
            && text
                .trim_ascii_start()
                .first()
                .is_some_and(|byte| self.sender_marks.contains(&byte.to_ascii_uppercase()))
    }
}

/// What a change of the length offset does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LengthChange {
    /// A length code moves the axis by the change. After a lone H, the axis's next word does.
    Moves,
    /// The position is relabelled, unless the block that switches the offset on moves the axis.
    MovesWithWord,
    /// The position is relabelled, so only the next absolute word shows the change.
    Relabels,
}

/// The rules of chamfers and fillets.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CornerRules {
    /// The letters of a chamfer and of a fillet.
    pub(crate) letters: [u8; 2],
    /// Whether a comma comes before them.
    pub(crate) after_comma: bool,
    /// Whether a chamfer's size is the length of its own cut, and not of its legs.
    pub(crate) measures_cut: bool,
    /// Whether both moves must be lines, and a fillet's sign must be that of its turn.
    pub(crate) signed_between_lines: bool,
}

/// A control's rules of cutter compensation, for the stage that applies it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CompensationRules {
    /// The highest D.
    pub(crate) highest_offset: u32,
    /// The most blocks in a row without motion in the plane, if there is a limit.
    pub idle_limit: Option<u32>,
    /// How many such blocks the control looks past, if there is a limit.
    pub look_ahead: Option<u32>,
    /// The angle, in degrees, under which a type B start-up or cancel goes directly.
    pub hairpin: f64,
    /// Whether repeating the code for the side in force ends the move before it square to itself. That
    /// cuts into the corner, so it also makes such an overcut a warning and not an alarm.
    pub repeated_side_squares_corner: bool,
    /// Whether a cancel in a block without motion acts with the next move.
    pub bare_cancel_waits: bool,
    /// Whether it must be off for a preset, a call, a return or a change of work system.
    pub(crate) stands_apart: bool,
}

/// The rules of reference returns and machine moves.
#[derive(Debug)]
pub(crate) struct ReferenceRules {
    /// Whether a return with no axis word takes every axis. If not, it is refused.
    pub(crate) bare_takes_all: bool,
    /// Whether every axis returns whatever the words, and the base frame is selected.
    pub(crate) resets_machine: bool,
    /// Whether a return or a machine move cancels the length offset. If not, it comes back with the next move.
    pub(crate) cancels_length: bool,
    /// Whether the words of a reference check are machine positions.
    pub(crate) check_in_machine_frame: bool,
}

/// The rules of the modal hole cycles.
#[derive(Debug)]
pub(crate) struct HoleRules {
    /// Whether they work along the normal of any plane, and not only along Z.
    pub(crate) any_plane: bool,
    /// Whether the block with the cycle's code cuts a hole even without an axis word.
    pub(crate) code_cuts: bool,
    /// Whether a missing level is an alarm. If not, the tool only moves over the hole.
    pub(crate) needs_levels: bool,
    /// Whether the control wants a spindle speed first, and no reference return inside the cycle.
    pub(crate) guarded: bool,
    /// Whether scaling and mirroring apply to the levels.
    pub(crate) scales_levels: bool,
    /// Whether a bore that feeds out does so to the return level, and not only to R.
    pub(crate) feeds_to_return_level: bool,
    /// Whether a back bore runs from R to Z either way and may return to R, and any bore starts a
    /// spindle that was at rest.
    pub(crate) free_back_bore: bool,
    /// Whether a tap always waits at R too, and leaves the spindle stopped. If not, only a rigid one waits.
    pub(crate) tap_rests_at_top: bool,
    /// Whether Q keeps its sign, so that a negative one is refused.
    pub(crate) signed_pecks: bool,
    /// The letter that gives a peck tap's gap, if one does.
    pub(crate) tap_gap_letter: Option<u8>,
}

/// The rules of calls and jumps.
#[derive(Debug)]
pub(crate) struct CallRules {
    /// How deep subprogram calls, macro calls, and the two together may nest.
    pub(crate) depths: [usize; 3],
    /// The most repeats of a call.
    pub(crate) most_repeats: u32,
    /// The letter that names the program of a subprogram call, if one does.
    pub(crate) program_letter: Option<u8>,
    /// Whether the digits before the last four of that word are the count, in place of L.
    pub(crate) count_in_program: bool,
    /// Whether a subprogram gets local variables of its own, with I, J and K as its arguments.
    pub(crate) subprogram_arguments: bool,
    /// Whether a modal call also calls at once, gives fresh arguments each time, and ends at a plain macro call.
    pub(crate) modal_calls_at_once: bool,
    /// The letters that can name the block that a call or a jump goes to.
    pub(crate) label_letters: &'static [u8],
    /// Whether a return may name a block of the caller, with P.
    pub(crate) returns_to_label: bool,
    /// Whether a label is sought from the top. If not, it is sought ahead first.
    pub(crate) labels_from_top: bool,
    /// Whether an end code in a subprogram only returns.
    pub(crate) end_returns: bool,
    /// Whether a return in the main program starts it again. If not, it is an alarm.
    pub(crate) main_restarts: bool,
    /// Whether a call or a jump refuses to share its block with a move.
    pub(crate) stand_alone: bool,
}
