//! Figures that release 0.1 (commit 6e48066) gave. The profile `paper` must keep them to the last digit.

use crate::{SMALL, run};

/// A scenario and its keys; source packets, packet hops and expired Interests; hit rate and goodput.
type Case = (&'static str, &'static str, [u64; 3], [f64; 2]);

#[rustfmt::skip]
const CASES: &[Case] = &[
    (SMALL, "policy=popnetcod capacity=150",
        [8586, 79352, 0], [0.2637182373753619, 419649.8211907106]),
    (SMALL, "policy=popnetcod capacity=150 forwarding=uncoded",
        [9374, 63638, 0], [0.10367565159278236, 357097.1208511331]),
    (SMALL, "policy=lce-lru capacity=150 forwarding=coded-aware",
        [8477, 70102, 0], [0.2630014299691428, 501056.7374214363]),
    (SMALL, "policy=lookahead capacity=150 player.adaptation=rate-and-buffer",
        [4437, 51420, 0], [0.394255629201335, 548707.9983651453]),
    (SMALL, "policy=probcache-s3fifo capacity=150 links.loss=0.03",
        [6048, 49727, 1745], [0.18771570319240724, 196213.37420034947]),
    (SMALL, "policy=cl4m-sieve capacity=150 links.queue=3",
        [8834, 70493, 1259], [0.20576193516883898, 353226.7177381733]),
    (SMALL, r#"policy=lce-nolimit failures=[{link=["SRC","K01-IXP"],at=2,until=9}]"#,
        [6029, 80028, 156], [0.39752904838946906, 524024.4877469159]),
    (SMALL, "policy=nccm capacity=150",
        [7946, 61676, 5], [0.16931679189236415, 257197.34638974644]),
    ("nccm", "duration=12",
        [1604, 20742, 0], [0.22698756701266112, 4869617.476837261]),
    ("nccm", "duration=12 links.loss=0.01 seed=2",
        [1654, 25077, 756], [0.241852487135506, 1531114.4181375422]),
    ("nccm", "duration=12 policy=lce-lfu",
        [1815, 22298, 0], [0.19059352903364046, 6000475.546324628]),
    ("ccp", "duration=20",
        [4570, 58452, 0], [0.300129785853342, 2831210.9318264453]),
    ("butterfly", "workload.file_packets=900",
        [1352, 5392, 0], [0.3333333333333333, 9142113.491757376]),
];

#[test]
fn paper_keeps_the_released_figures() {
    for &(scenario, keys, counts, means) in CASES {
        let settings = keys.split(' ').map(|key| key.split_once('=').unwrap());
        let settings: Vec<_> = settings.chain([("payload", "coefficients")]).collect();
        let s = run(scenario, &settings).summary;
        let counted = [s.source_packets, s.packet_hops, s.interests_expired];
        assert_eq!(
            (counted, [s.hit_rate, s.goodput_mean_bps]),
            (counts, means),
            "{keys}"
        );
    }
}
