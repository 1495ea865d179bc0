//! The words of calls, returns and jumps, and the variables that a call gets.

use alloc::vec::Vec;

use gcode_ir::{Fault, Signal, Source};
use gcode_lex::Decimal;

use super::control::Control;
use super::modes::Commands;
use super::variables::Locals;
use crate::block::Word;
use crate::finding::{Checked, refuse};
use crate::program::{Flow, Turn};

/// The highest local variable that a word of a call can fill.
const HIGHEST_ARGUMENT: u8 = 50;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Subprogram,
    /// The blocks of a finishing cycle.
    Contour,
    Macro,
    /// A macro that a bound code has called. Inside it such codes are ordinary.
    Bound,
    /// A macro that the modal call with this index has made.
    Modal(usize),
}

struct Frame {
    kind: Kind,
    has_locals: bool,
    source: Source,
    callers_number: Decimal,
}

struct ModalCall {
    program: u32,
    count: u32,
    /// They keep their changes from call to call.
    locals: Locals,
}

#[derive(Default)]
pub(super) struct Calls {
    frames: Vec<Frame>,
    modal: Vec<ModalCall>,
    /// The main program's own number.
    main: Option<i64>,
}

impl Calls {
    pub(super) fn depth(&self) -> usize {
        self.frames.len()
    }

    /// The lines of the calls that are open, innermost first.
    pub(super) fn sources(&self) -> impl Iterator<Item = Source> {
        self.frames.iter().rev().map(|frame| frame.source)
    }

    pub(super) fn note_header(&mut self, word: Word) {
        self.main = self.main.or(self.frames.is_empty().then(|| word.code()));
    }

    fn is_running(&self, kind: Kind) -> bool {
        self.frames.iter().any(|frame| frame.kind == kind)
    }

    pub(super) fn has_modal(&self) -> bool {
        !self.modal.is_empty()
    }

    pub(super) fn cancel_modal(&mut self) {
        self.modal.pop();
    }
}

impl Control {
    pub(crate) fn go(&mut self, flow: Flow, at: usize) -> Checked<()> {
        if self.flow.replace((flow, at)).is_some() {
            refuse!(Fault::NotAlone, at, "this block would leave for two places: give each its own block");
        }
        Ok(())
    }

    /// Follows what the program has done with the block's flow.
    pub(super) fn take_turn(&mut self, turn: Turn) {
        self.started = !matches!(turn, Turn::Entered { at_top: true } | Turn::Repeated { at_top: true });
        let Some(frame) = self.calls.frames.pop_if(|_| turn == Turn::Returned) else { return };
        self.note(Word::new(b'O', frame.callers_number, 0));
        let Some(locals) = self.variables.locals.pop_if(|_| frame.has_locals) else { return };
        if let Kind::Modal(index) = frame.kind
            && let Some(call) = self.calls.modal.get_mut(index)
            && !self.dialect.rules.calls.modal_calls_at_once
        {
            call.locals.copy_from(&locals);
        }
        self.variables.spare.push(locals);
    }

    fn enter(&mut self, kind: Kind, flow: Flow, locals: Option<Locals>, at: usize) -> Checked<()> {
        let [subprograms, macros, both] =
            self.dialect.setup.limits.call_depth.map_or(self.dialect.rules.calls.depths, |depth| [depth; 3]);
        let is_subprogram = kind == Kind::Subprogram;
        let (most, fault) =
            if is_subprogram { (subprograms, Fault::SubprogramDepth) } else { (macros, Fault::MacroDepth) };
        let alike = self
            .calls
            .frames
            .iter()
            .filter(|frame| (frame.kind == Kind::Subprogram) == is_subprogram)
            .count();
        if kind != Kind::Contour && (alike >= most || self.calls.depth() >= both) {
            refuse!(fault, at, "calls nest more than {} deep", if alike >= most { most } else { both });
        }
        self.calls.frames.push(Frame {
            kind,
            has_locals: locals.is_some(),
            source: self.source,
            callers_number: self.noted[usize::from(b'O' - b'A')],
        });
        self.variables.locals.extend(locals);
        if let Flow::Call { program: Some(number), .. } = flow {
            self.note(Word::new(b'O', Decimal::new(number.into(), 0).unwrap_or_default(), at));
        }
        self.go(flow, at)
    }

    pub(super) fn call_contour(&mut self, labels: [u32; 2], at: usize) -> Checked<()> {
        self.enter(Kind::Contour, Flow::Contour(labels), None, at)
    }

    pub(crate) fn call_program(&mut self, number: u32, code: Word) -> Checked<()> {
        self.enter(
            Kind::Subprogram,
            Flow::Call { program: Some(number), label: None, count: 1 },
            None,
            code.at,
        )
    }

    /// The program and the count of a call that packs both into one word.
    fn take_packed_call(&mut self, code: Word) -> Checked<(Option<u32>, u32)> {
        let word = self.block.require(b'P', code, Fault::CallWithoutProgram)?;
        let packed = word.whole(
            self.dialect.rules.calls.most_repeats.saturating_mul(10_000).saturating_add(9999),
            Fault::CallNumber,
        )?;
        if let Some(count) = self.block.get(b'L') {
            refuse!(
                Fault::BadAddress,
                count.at,
                "{count} does not repeat a call on this control: put the count before the four digits of P"
            );
        }
        if self.calls.main == Some((packed % 10_000).into()) {
            refuse!(Fault::CallsMain, word.at, "{word} names the main program");
        }
        Ok((Some(packed % 10_000), (packed / 10_000).max(1)))
    }

    fn take_program(&mut self, letter: u8) -> Checked<Option<u32>> {
        let Some(word) = self.block.take(letter) else { return Ok(None) };
        match word.whole(self.dialect.rules.highest_number, Fault::CallNumber) {
            Ok(number) => Ok(Some(number)),
            Err(finding) => refuse!(Fault::CallNumber, word.at, "{}", finding.message),
        }
    }

    fn take_label(&mut self) -> Checked<Option<u32>> {
        let letter =
            self.dialect.rules.calls.label_letters.iter().find(|&&letter| self.block.get(letter).is_some());
        letter.map_or(Ok(None), |&letter| {
            self.block.take_whole(letter, self.dialect.rules.highest_number, Fault::MissingLabel)
        })
    }

    fn take_count(&mut self) -> Checked<u32> {
        let Some(word) = self.block.take(b'L') else { return Ok(1) };
        match word.whole(self.dialect.rules.calls.most_repeats, Fault::CallCount)? {
            0 => refuse!(Fault::CallCount, word.at, "{word} would call nothing: the lowest count is 1"),
            count => Ok(count),
        }
    }

    fn warn_if_compensating(&mut self, code: Word) {
        if self.is_compensating() && self.dialect.rules.compensation.stands_apart {
            let message = format_args!("the control may refuse {code} under cutter compensation");
            self.warnings.warn(Fault::CallInCompensation, code.at, message);
        }
    }

    pub(super) fn call_subprogram(&mut self, code: Word) -> Checked<()> {
        let rules = &self.dialect.rules.calls;
        let (program, count) = match rules.program_letter {
            Some(_) if rules.count_in_program => self.take_packed_call(code)?,
            Some(letter) => (self.take_program(letter)?, self.take_count()?),
            None => (None, self.take_count()?),
        };
        let label = self.take_label()?;
        if program.or(label).is_none() {
            refuse!(Fault::CallWithoutProgram, code.at, "{code} needs P, which says what to call");
        }
        self.warn_if_compensating(code);
        let locals = rules.subprogram_arguments.then(|| self.take_arguments()).transpose()?;
        self.enter(Kind::Subprogram, Flow::Call { program, label, count }, locals, code.at)
    }

    pub(super) fn jump_on_input(&mut self, code: Word, condition: Option<(u32, bool)>) -> Checked<()> {
        let Some(label) = self.take_label()? else {
            refuse!(Fault::CallWithoutProgram, code.at, "{code} needs P, which says where to go")
        };
        match condition {
            Some((input, on)) if (self.variables.signal(Signal::Input(input))? != 0.0) != on => Ok(()),
            _ => self.go(Flow::Jump(label), code.at),
        }
    }

    pub(super) fn return_from_call(&mut self, code: Word) -> Checked<()> {
        let rules = &self.dialect.rules.calls;
        if let Some(word) = self.block.get(b'P').filter(|_| !rules.returns_to_label) {
            refuse!(Fault::StrayWord, word.at, "this control has no return to a block number");
        }
        match self.block.take_whole(b'P', self.dialect.rules.highest_number, Fault::MissingLabel)? {
            Some(label) if self.calls.depth() == 0 => self.go(Flow::Jump(label), code.at),
            None if self.calls.depth() == 0 && rules.main_restarts => {
                self.end_in_place_of_restart(code);
                Ok(())
            }
            label => {
                self.warn_if_compensating(code);
                self.go(Flow::Return(label), code.at)
            }
        }
    }

    /// Takes every word that is left as an argument.
    fn take_arguments(&mut self) -> Checked<Locals> {
        let mut locals = self.variables.empty_locals();
        let mut words = heapless::Vec::<Word, 60>::new();
        let takes_m = self.dialect.language.arguments[usize::from(b'M' - b'A')] != 0;
        if let [_, second, ..] = self.block.m_codes[..] {
            refuse!(Fault::Repeated, second.at, "a call takes one M");
        }
        let m_code = takes_m.then(|| self.block.m_codes.pop()).flatten();
        let repeats = core::mem::take(&mut self.block.repeats);
        let own = (b'A'..=b'Z').filter(|&letter| letter != b'N').filter_map(|letter| self.block.take(letter));
        // Where two words fill one variable, the later counts.
        for word in own.chain(m_code).chain(repeats.into_iter().take(30)) {
            // There is room for every letter, an M and the repeats.
            let _ = words.insert(words.partition_point(|earlier| earlier.at < word.at), word);
        }
        let mut seen = [0; 3];
        for &word in &words {
            let number = match (self.dialect.language.triples, word.letter) {
                (Some(first), letter @ b'I'..=b'K') => {
                    let seen = &mut seen[usize::from(letter - b'I')];
                    *seen += 1;
                    if *seen > 10 { 0 } else { first.saturating_add(3 * (*seen - 1) + letter - b'I') }
                }
                (_, letter) => self.dialect.language.arguments[usize::from(letter - b'A')],
            };
            if !(1..=HIGHEST_ARGUMENT).contains(&number) {
                refuse!(Fault::BadArgument, word.at, "{word} cannot be an argument on this control");
            }
            locals.set(number.into(), Some(self.block.exact(&word)));
        }
        Ok(locals)
    }

    fn take_macro_call(&mut self, code: Word) -> Checked<(u32, u32, Locals)> {
        let Some(program) = self.take_program(b'P')? else {
            refuse!(Fault::CallWithoutProgram, code.at, "{code} needs P, the number of the macro")
        };
        Ok((program, self.take_count()?, self.take_arguments()?))
    }

    /// Where H can also be an argument, it names an operation only if it comes before P.
    fn is_operation(&self, word: &Word) -> bool {
        let language = &self.dialect.language;
        let follows_p = self.block.get(b'P').is_some_and(|program| program.at < word.at)
            && self.block.computed(b'P').is_none();
        let is_argument = follows_p && language.arguments[usize::from(b'H' - b'A')] != 0;
        !language.operations.is_empty() && !is_argument
    }

    pub(super) fn macro_call(&mut self, code: Word) -> Checked<()> {
        if let Some(word) = self.block.get(b'H').filter(|word| self.is_operation(word)) {
            return self.run_operation(word);
        }
        if self.dialect.rules.calls.depths[1] == 0 {
            refuse!(Fault::MacroSyntax, code.at, "{code} needs H: it calls no macro on this control");
        }
        if self.dialect.rules.calls.modal_calls_at_once && self.calls.depth() == 0 {
            self.calls.modal.clear();
        }
        let (program, count, locals) = self.take_macro_call(code)?;
        self.enter(
            Kind::Macro,
            Flow::Call { program: Some(program), label: None, count },
            Some(locals),
            code.at,
        )
    }

    pub(super) fn modal_call(&mut self, code: Word) -> Checked<()> {
        let (program, count, locals) = self.take_macro_call(code)?;
        // It replaces the one in force, unless that is the one that has called this program.
        if !self.calls.is_running(Kind::Modal(self.calls.modal.len().wrapping_sub(1))) {
            self.calls.modal.pop();
        }
        self.calls.modal.push(ModalCall { program, count, locals });
        if self.dialect.rules.calls.modal_calls_at_once { self.call_after_move() } else { Ok(()) }
    }

    #[inline]
    pub(super) fn call_after_move(&mut self) -> Checked<()> {
        let idle =
            (0..self.calls.modal.len()).rev().find(|&index| !self.calls.is_running(Kind::Modal(index)));
        let Some(index) = idle.filter(|_| !self.ended) else { return Ok(()) };
        let ModalCall { program, count, locals: ref kept } = self.calls.modal[index];
        let mut locals = self.variables.empty_locals();
        locals.copy_from(kept);
        let locals = Some(locals);
        self.enter(Kind::Modal(index), Flow::Call { program: Some(program), label: None, count }, locals, 0)
    }

    /// The macro that `word` is bound to.
    #[inline]
    pub(super) fn bound_program(&self, word: &Word) -> Option<u32> {
        let program =
            self.dialect.setup.bindings.iter().filter(|binding| binding.letter == word.letter).find_map(
                |binding| {
                    let (first, count) = binding.codes;
                    let index = u32::try_from(word.value.scaled_exactly(0)?)
                        .ok()?
                        .checked_sub(first)
                        .filter(|&index| index < count)?;
                    binding.program.checked_add(if word.letter == b'T' { 0 } else { index })
                },
            );
        program.filter(|_| !self.calls.is_running(Kind::Bound))
    }

    /// Calls the macro that one of the block's codes is bound to. `false` if none is.
    #[inline]
    pub(super) fn bound_call(&mut self, commands: &Commands) -> Checked<bool> {
        let others = self.block.m_codes.iter().copied().chain(self.block.get(b'T'));
        let bound =
            commands.bound.or_else(|| { others }.find_map(|word| Some((word, self.bound_program(&word)?))));
        let Some((code, program)) = bound else { return Ok(false) };
        if let Some((_, other)) = commands.one_shot {
            refuse!(
                Fault::SharedCommand,
                other.at,
                "{code} calls a macro, so {other} needs a block of its own"
            );
        }
        self.block.m_codes.retain(|word| word.at != code.at);
        if code.letter == b'T' {
            self.note(code);
            self.block.take(b'T');
        }
        let (count, locals) = (self.take_count()?, self.take_arguments()?);
        self.enter(
            Kind::Bound,
            Flow::Call { program: Some(program), label: None, count },
            Some(locals),
            code.at,
        )?;
        Ok(true)
    }
}
