//! Switching on and off, idle blocks, and the order of ops.

use gcode_ir::Compensation::{IdleBlock, Realign, Resume, SquareCorner, Suspend};
use gcode_ir::*;
use toolcomp::{Compensator, ErrorKind, Lead, Options};

use crate::program::{FEED, Program};

fn along_x() -> Program {
    Program::from(-30.0, 0.0).left(1.0).to(-20.0, 0.0).to(0.0, 0.0)
}

fn idle(program: Program, blocks: usize) -> Program {
    (0..blocks).fold(program, |program, _| program.op(Op::Dwell(0.1)))
}

#[test]
fn with_compensation_off_each_op_leaves_at_once() {
    let mut stage = Compensator::new(Pose::ZERO, Options::new());
    along_x().off().to(0.0, 9.0).feed(&mut stage).is("-20,1 0,1 0,9");
    let dog_leg = Move::new(Pose::xyz(1.0, 2.0, 3.0), Shape::DogLeg, Rate::Rapid);
    for op in [dog_leg.into(), Op::Dwell(1.0), Action::End.into()] {
        stage.push(Sourced::new(Source::at_line(7), ContourOp::Op(op))).unwrap();
        assert_eq!((stage.pop(), stage.pop()), (Some(Sourced::new(Source::at_line(7), op)), None));
    }
}

#[test]
fn on_and_off_without_a_move_do_nothing() {
    Program::from(3.0, 4.0)
        .left(1.0)
        .end_block()
        .height(2.0)
        .off()
        .end_block()
        .arc([0.0; 2], 90.0)
        .run()
        .is("3,4^2 -4,3@0,0/90^2");
}

#[test]
fn idle_ops_run_at_the_corner_in_their_order() {
    let stop = Action::Stop { optional: false };
    let outcome = along_x().op(stop).height(-2.0).op(Op::Dwell(1.0)).to(-8.0, -6.0).run();
    outcome.is("-20,1 1,1 1.4,-0.2 1.4,-0.2^-2 -7.4,-6.8^-2");
    assert_eq!(outcome.lines(), [1, 2, 2, 3, 4, 5, 6]);
    assert_eq!(outcome.ops[3].value, stop.into());
}

#[test]
fn moves_keep_their_rate_and_exact_stop() {
    let slow = Feed::PerRevolution(0.1);
    let program =
        along_x().op(Move::line(Pose::xyz(9.0, 0.0, 0.0), slow).with_exact_stop(true)).rapid(9.0, 9.0);
    let kept: Vec<_> =
        program.run().moves().iter().map(|motion| (motion.rate(), motion.exact_stop())).collect();
    let plain = (Rate::Feed(FEED), false);
    assert_eq!(kept, [plain, plain, (Rate::Feed(slow), true), (Rate::Rapid, false)]);
}

#[test]
fn idle_blocks_have_a_limit() {
    let options = Options::new().with_idle_limit(3);
    // The coolant shares its block with the move.
    let mut program = idle(along_x(), 3).op(Action::Coolant(Coolant::Flood)).to(0.0, 9.0);
    program.ops.last_mut().unwrap().source = Source::at_line(6);
    program.run_with(options).is("-20,1 -1,1 -1,9");
    let program = idle(along_x(), 3).with(IdleBlock).end_block().to(0.0, 9.0);
    program.run_with(options).fails(ErrorKind::TooManyIdleBlocks, 6);
    idle(along_x(), 33).to(0.0, 9.0).run().fails(ErrorKind::TooManyIdleBlocks, 35);
}

#[test]
fn many_idle_ops_between_many_moves_flow_through() {
    let program = (1..100).fold(along_x(), |program, step| idle(program.to(f64::from(step), 0.0), 5));
    assert!(program.run().passes().lines().into_iter().eq(1..=2 + 99 * 6));
}

#[test]
fn a_square_end_that_cuts_the_corner_is_never_silent() {
    let short_sighted = Options::new().with_idle_look_ahead(1);
    idle(along_x(), 1).to(0.0, 9.0).run_with(short_sighted).is("-20,1 -1,1 -1,9");
    idle(along_x(), 2).to(9.0, 0.0).run_with(short_sighted).is("-20,1 0,1 9,1");
    idle(along_x(), 2).to(0.0, 9.0).run_with(short_sighted).fails(ErrorKind::SquareOvercut, 5);
    for (v, path) in [(9.0, "-20,1 0,1 -1,9"), (-9.0, "-20,1 0,1 1,-9")] {
        let program = along_x().with(SquareCorner).to(0.0, v);
        program.run().fails(ErrorKind::SquareOvercut, 3);
        let outcome = program.run_with(Options::new().with_square_overcuts_as_warnings(true));
        assert_eq!(outcome.is(path).warnings.len(), 1);
    }
}

#[test]
fn a_bare_cancel_leaves_the_offset_until_the_next_move_in_the_plane() {
    let program = along_x().off().end_block().height(5.0).to(0.0, -9.0);
    let type_b = Options::new().with_lead(Lead::AroundCorner);
    program.run_with(type_b).is("-20,1 0,1 0,1^5 0,-9^5");
    program.run_with(type_b.with_bare_cancel_waiting(true)).is("-20,1 1,1 1,0 1,0^5 0,-9^5");
}

#[test]
fn a_program_may_end_with_compensation_on() {
    let mut stage = Compensator::new(along_x().start, Options::new());
    let outcome = along_x().height(5.0).op(Action::End).feed(&mut stage);
    assert_eq!(outcome.is("-20,1 0,1 0,1^5").ops.last().unwrap().value, Action::End.into());
    Program::from(0.0, 0.0).left(1.0).to(5.0, 0.0).run().is("5,1");
}

#[test]
fn a_suspension_drops_the_offset_and_starts_up_again() {
    let away = along_x().with(Suspend).rapid(0.0, 20.0).rapid(50.0, 50.0).with(Resume);
    away.to(10.0, 0.0).to(20.0, 0.0).run().is("-20,1 0,1 0,20 50,50 10,1 20,1");
    let lift = along_x().with(Suspend).height(30.0).with(Resume);
    lift.to(10.0, 0.0).to(20.0, 0.0).run().is("-20,1 0,1 0,1^30 10,1^30 20,1^30");
}

#[test]
fn a_hole_is_drilled_on_its_programmed_point() {
    along_x().height(9.0).with(Suspend).with(Realign).height(-3.0).run().is("-20,1 0,1 0,1^9 0,0^9 0,0^-3");
    along_x()
        .off()
        .height(9.0)
        .with(Realign)
        .rapid(0.0, 0.0)
        .height(-3.0)
        .run()
        .is("-20,1 0,1 0,1^9 0,0^9 0,0^-3");
}

#[test]
fn refusals() {
    let elsewhere = ToolOffset::new(Plane::ZX, Side::Left, 1.0);
    let tilted = Move::arc(Pose::xyz(2.0, 0.0, 2.0), Arc::new(Plane::ZX, [2.0, 0.0], 1.0), FEED);
    let on_center = Move::arc(Pose::xyz(2.0, 0.0, 0.0), Arc::new(Plane::XY, [2.0, 0.0], 1.0), FEED);
    Program::from(5.0, 0.0).left(1.0).arc([0.0; 2], 90.0).run().fails(ErrorKind::StartOnArc, 1);
    along_x().off().arc([0.0, 5.0], 90.0).run().fails(ErrorKind::CancelOnArc, 3);
    along_x().off().end_block().arc([0.0, 5.0], 90.0).run().fails(ErrorKind::CancelOnArc, 4);
    along_x().with(Compensation::On(elsewhere)).run().fails(ErrorKind::PlaneChange, 3);
    along_x().op(tilted).run().fails(ErrorKind::PlaneChange, 3);
    along_x().op(on_center).run().fails(ErrorKind::ArcOnCenter, 3);
    along_x().to(f64::NAN, 0.0).run().fails(ErrorKind::OutOfRange, 3);
    along_x().left(f64::INFINITY).run().fails(ErrorKind::OutOfRange, 3);
}

#[test]
fn an_alarm_upstream_releases_only_moves_whose_end_is_known() {
    let program = along_x().to(0.0, 9.0).height(-5.0);
    let mut stage = Compensator::new(program.start, Options::new());
    let mut outcome = program.feed(&mut stage);
    stage.abort().unwrap();
    outcome.ops.extend(std::iter::from_fn(|| stage.pop()));
    outcome.is("-20,1 -1,1");
    program.feed(&mut stage).is("");
}

#[test]
fn pushing_without_draining_is_an_error() {
    let mut stage = Compensator::new(Pose::ZERO, Options::new());
    let dwell = Sourced::new(Source::at_line(1), Op::Dwell(1.0).into());
    stage.push(dwell).unwrap();
    assert_eq!(stage.push(dwell).unwrap_err().kind(), ErrorKind::NotDrained);
}
