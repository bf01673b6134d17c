//! The comparison of results that tests must use.

use std::fmt::Debug;

use netcod_sim::results::Added;

use crate::run;

/// As `assert_eq!`, but it also fails if one side lacks a figure, which `==` on [`Added`] lets pass.
#[track_caller]
pub fn assert_identical<T: Debug>(left: T, right: T) {
    let [left, right] = [left, right].map(|value| format!("{value:#?}"));
    for (line, (left, right)) in (1..).zip(left.lines().zip(right.lines())) {
        assert_eq!(left, right, "line {line} of the two results differs");
    }
    assert_eq!(left.len(), right.len());
}

#[test]
fn it_sees_a_lost_figure_where_the_operator_does_not() {
    let whole = run("butterfly", &[("workload.file_packets", "200")]);
    assert_identical(&whole, &whole.clone());
    let mut damaged = [(); 4].map(|()| whole.clone());
    damaged[0].summary.hops_mean = Added::default();
    damaged[1].clients[1].window_mean = Added::default();
    damaged[2].seconds[0].repeats = Added::default();
    damaged[3].links[0].utilisation = Added::default();
    for damaged in &damaged {
        assert_eq!(&whole, damaged);
        assert!(std::panic::catch_unwind(|| assert_identical(&whole, damaged)).is_err());
    }
}
