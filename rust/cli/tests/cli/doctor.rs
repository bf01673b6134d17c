//! `netcod doctor`, on a tree that has only the files that it reads.

use crate::install::tree;

const SETTINGS: &str = "tree/build/c4che/_cache.py";
const GCC_12: &str = "CXX_NAME = 'gcc'\nCC_VERSION = ('12', '2', '0')\nENABLE_NDNSIM = True\n";

#[test]
fn each_finding_comes_with_its_cure_and_goes_once_that_is_followed() {
    let scratch = tree();
    let doctor = || scratch.netcod("doctor tree");
    let said = doctor().exits(2, &["3 of the checks"]).stdout;
    for words in [
        "ndnSIM 2.9",
        "git submodule update",
        "./waf configure",
        "netcod install",
    ] {
        assert!(said.contains(words), "{words} in {said}");
    }

    scratch.write("tree/src/ndnSIM/NFD/wscript", "");
    scratch.write("tree/src/ndnSIM/ndn-cxx/wscript", "");
    scratch.write(
        "tree/src/ndnSIM/ndn-cxx/ndn-cxx/util/scheduler.hpp",
        "std::optional<int> a;",
    );
    scratch.write(SETTINGS, format!("{GCC_12}BUILD_PROFILE = 'debug'\n"));
    scratch.netcod("install tree").succeeds();
    let said = doctor().exits(2, &["1 of the checks"]).stdout;
    assert!(
        said.contains("-include optional") && said.contains("-d optimized"),
        "{said}"
    );

    let flags = "CXXFLAGS = ['-include', 'optional']";
    scratch.write(
        SETTINGS,
        format!("{GCC_12}BUILD_PROFILE = 'optimized'\n{flags}\n"),
    );
    let said = doctor().succeeds().stdout;
    assert!(said.lines().all(|line| line.starts_with("ok: ")), "{said}");
}
