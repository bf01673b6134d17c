//! Paths that were released, and are now hidden from the documentation.

use netcod_plan::experiments::{self, Claim, Figure, Point, Results, Series};

#[test]
fn the_experiments_keep_their_path() {
    // All of one seed's experiments take too long here. Unit tests run their parts.
    let _: fn(&Claim) -> bool = Claim::holds;
    let _: fn(&Point) -> f64 = Point::mean;
    let _: Option<(Figure, Series)> = None;
    assert_eq!(experiments::instance_count(2), 102);
    let refused: netcod_input::Result<Results> = experiments::run(0, || ());
    assert!(refused.unwrap_err().message().contains("at least one seed"));
}
