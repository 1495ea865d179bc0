//! Homing and probing against the simulator's switches.

use std::ops::RangeInclusive;

use gcode_ir::{Answer, Axis, Slice, Source};
use step_gen::{
    Backend, Correction, Direction, Drive, Drives, Homing, HomingError, HomingStep, PitchTable, Probing,
    ProbingError, Rates, ScheduleError, Simulator, StepGenerator, Switch,
};

const MILLISECOND: u64 = 100_000;
const HOME: Switch = Switch::Home(Axis::X);

/// One axis, with a planner that only ramps toward a speed.
struct Machine {
    generator: StepGenerator<f32, 1>,
    simulator: Simulator,
    /// In mm a millisecond.
    speed: f64,
    target: f64,
}

impl Machine {
    fn new(drive: Drive, switch: Switch, closed: RangeInclusive<i64>) -> Self {
        let simulator = Simulator::new().with_queue(20 * MILLISECOND).with_switch(switch, Axis::X, closed);
        let generator = StepGenerator::new(&Drives::of([drive]), [77.0], simulator.clock_rate()).unwrap();
        Self { generator, simulator, speed: 0.0, target: 0.0 }
    }

    fn is_idle(&self) -> bool {
        self.speed == 0.0 && self.target == 0.0
    }

    fn tick(&mut self) {
        while !self.is_idle() && self.generator.has_room() {
            let speed = self.target.clamp(self.speed - 5e-4, self.speed + 5e-4);
            let terms = [self.speed as f32, (speed - self.speed) as f32 / 2.0, 0.0];
            let slice = Slice::new([self.generator.pose()[Axis::X]], [terms], 1_000_000, Source::default());
            self.generator.push(&slice).unwrap();
            self.generator.drive(&mut self.simulator).unwrap();
            self.speed = speed;
        }
        self.generator.drive(&mut self.simulator).unwrap();
        self.simulator.advance(MILLISECOND).unwrap();
    }

    fn home(&mut self, mut homing: Homing) -> Result<(), HomingError<ScheduleError>> {
        for _ in 0..60_000 {
            let is_idle = self.is_idle();
            match homing.poll(&mut self.generator, &mut self.simulator, is_idle)? {
                HomingStep::Jog(velocity) => self.target = velocity / 1000.0,
                HomingStep::Stop => self.target = 0.0,
                HomingStep::Done => return Ok(()),
                _ => {}
            }
            self.tick();
        }
        panic!("homing never ends");
    }

    /// Backward at 2 mm/s, for at most a second.
    fn probe(&mut self) -> Result<Answer, ProbingError<ScheduleError>> {
        let probing = Probing::arm(&mut self.generator, &mut self.simulator)?.unwrap();
        self.target = -0.002;
        for millisecond in 0..2000 {
            if millisecond >= 1000 || probing.has_tripped(&mut self.simulator)? {
                self.target = 0.0;
            }
            if self.is_idle()
                && let Some(answer) = probing.answer(&mut self.generator, &mut self.simulator)?
            {
                return Ok(answer);
            }
            self.tick();
        }
        panic!("probing never ends");
    }
}

fn plain() -> Drive {
    Drive::new(Axis::X, 1000.0)
}

fn homing() -> Homing {
    Homing::new(Axis::X, Direction::Backward, -2.0, 10.0)
}

#[test]
fn the_edge_of_the_switch_becomes_the_home_position() {
    let limit = Switch::Limit(Axis::X, Direction::Backward);
    // A long cam, one that is overshot, a start on the cam, and a limit switch.
    for (switch, far, edge) in
        [(HOME, -99_999, -4321), (HOME, -4350, -4321), (HOME, -9999, 2500), (limit, -9999, -500)]
    {
        let mut machine = Machine::new(plain(), switch, far..=edge);
        assert_eq!(machine.home(homing().with_switch(switch)), Ok(()));
        let off = machine.simulator.steps(Axis::X) - edge;
        assert!((1000..2000).contains(&off), "{off}");
        assert!((machine.generator.pose()[Axis::X] - (-2.0 + off as f64 / 1000.0)).abs() < 1e-9);
        assert!(machine.generator.lost().is_empty());
    }
}

#[test]
fn homing_allows_for_backlash_and_switches_the_table_on() {
    let table = PitchTable::new(-2.0, 0.5, vec![0.003, 0.013]);
    let correction = Correction::new(Rates::new(50.0, 500.0, 2e4)).with_backlash(0.05).with_pitch(table);
    let mut machine = Machine::new(plain().with_correction(correction), HOME, -9999..=-1000);
    assert_eq!(machine.home(homing()), Ok(()));
    // Of the steps since the edge, 50 closed the play and 10 went to the table.
    let moved = (machine.simulator.steps(Axis::X) + 1000 - 50 - 10) as f64 / 1000.0;
    assert!((machine.generator.pose()[Axis::X] - (-2.0 + moved)).abs() < 1e-6);
}

#[test]
fn a_missing_or_stuck_switch_ends_at_rest_and_lost() {
    for (closed, error, reach) in [
        (90_000..=99_999, HomingError::NotFound(Axis::X), -11_000..-10_000),
        (-99_999..=99_999, HomingError::Stuck(Axis::X), 3000..4000),
    ] {
        let mut machine = Machine::new(plain(), HOME, closed);
        assert_eq!(machine.home(homing().with_back_off(1.0, 3.0)), Err(error));
        assert!(machine.is_idle() && machine.generator.lost().contains(Axis::X));
        assert!(reach.contains(&machine.simulator.steps(Axis::X)));
    }
    let mut machine = Machine::new(plain(), HOME, 0..=0);
    assert_eq!(machine.home(homing().with_speeds(f64::NAN, 1.0)), Err(HomingError::Settings(Axis::X)));
}

#[test]
fn a_probe_latches_its_step_and_is_refused_while_it_touches() {
    let correction = Correction::new(Rates::new(50.0, 500.0, 2e4)).with_backlash(0.05);
    let mut machine = Machine::new(plain().with_correction(correction), Switch::Probe, -9999..=-777);
    let Ok(Answer::Tripped { latched, stopped }) = machine.probe() else { panic!("it missed") };
    assert!((latched[Axis::X] - (77.0 - 0.727)).abs() < 1e-9);
    assert!((0.0..0.1).contains(&(latched[Axis::X] - stopped[Axis::X])));
    assert_eq!(machine.probe(), Err(ProbingError::Touching));
    assert_eq!(Machine::new(plain(), Switch::Probe, 5..=9).probe(), Ok(Answer::Missed));
}
