//! Generates and compiles the C++ side of the bridges.

const BRIDGES: [&str; 3] = ["src/driver.rs", "src/node/mod.rs", "src/simulation/mod.rs"];

fn main() {
    cxx_build::bridges(BRIDGES)
        .include("include")
        .std("c++14")
        .compile("netcod-bridge");
    println!("cargo::rerun-if-changed=include");
    for bridge in BRIDGES {
        println!("cargo::rerun-if-changed={bridge}");
    }
}
