//! The parameters that show in the motion and not in the path.

use chipload::dialects::Setup;
use chipload::{Machine, MachineError};

use super::check::machine;

/// The control, the parameter, its value, and a setting with what that becomes.
type Setting = (&'static str, u16, f64, fn(&Setup) -> f64, f64);

pub const SETTINGS: &[Setting] = &[
    ("gsk218mc", 89, 7200.0, |setup| setup.axes[1].max_velocity, 120.0),
    ("gsk218mc", 96, 4500.0, |setup| setup.max_feed, 4500.0),
    ("gsk218mc", 112, 750.0, |setup| setup.axes[2].max_acceleration, 750.0),
    ("gsk218mc", 139, 0.04, |setup| setup.tolerance, 0.04),
    ("gsk218mc", 292, 0.004, |setup| setup.overcut_tolerance, 0.004),
    ("lnc-mill", 1002, 9e6, |setup| setup.axes[2].max_velocity, 150.0),
    ("lnc-mill", 1004, 2.5e6, |setup| setup.max_feed, 2500.0),
    ("lnc-mill", 1122, 1.2e6, |setup| setup.axes[4].max_velocity, 20.0),
    ("gsk928ma", 1, 3000.0, |setup| setup.axes[1].max_velocity, 50.0),
    ("gsk928ma", 1, 9000.0, |setup| setup.axes[1].max_velocity, 5000.0 / 60.0),
    ("gsk928ma", 45, 0.8, |setup| setup.axes[2].max_acceleration, 9880.0 / 48.0),
    ("gsk928ma", 48, 1200.0, |setup| setup.axes[1].max_velocity, 20.0),
    ("yh990", 37, 4800.0, |setup| setup.axes[2].max_velocity, 80.0),
    ("yh990", 50, 5000.0, |setup| setup.max_feed, 5000.0),
    ("yh990", 51, 200.0, |setup| setup.axes[0].max_acceleration, 10_000.0 / 60.0 / 0.2),
];

#[test]
fn each_sets_its_drive() {
    for &(name, number, value, setting, expected) in SETTINGS {
        let got = setting(&machine(name, &format!("parameters.{number} = {value}")).dialect().setup);
        assert!((got - expected).abs() < 1e-9, "{name} {number}: {got}");
    }
}

#[test]
fn a_value_out_of_range_is_an_error_that_names_the_parameter() {
    for (name, parameter, value) in [
        ("gsk218mc", "40#7", 2.0),
        ("gsk218mc", "214", 0.2),
        ("gsk218mc", "540", 1.5),
        ("lnc-mill", "121", 4.0),
        ("lnc-mill", "150", -1.0),
        ("gsk928ma", "15", 100.0),
        ("gsk928ma", "43", 0.0),
        ("gsk980tdc", "51", 0.0),
        ("yh990", "234", 51.0),
    ] {
        let made = Machine::from_toml(&format!("dialect = '{name}'\nparameters.'{parameter}' = {value}"));
        assert!(
            matches!(&made, Err(MachineError::Key { key, .. }) if key.contains(parameter)),
            "{parameter}"
        );
    }
}

#[test]
fn a_parameter_with_no_effect_gets_a_warning() {
    for (name, parameter) in
        [("gsk218mc", 290), ("lnc-mill", 810), ("gsk928ma", 51), ("gsk980tdc", 237), ("yh990", 173)]
    {
        assert_eq!(machine(name, &format!("parameters.{parameter} = 1")).warnings().len(), 1, "{name}");
    }
}
