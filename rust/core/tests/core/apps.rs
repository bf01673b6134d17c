//! A client and a source, joined by a wire that the test controls.

use std::rc::Rc;

use netcod_core::apps::{Delivery, Job, Playback, Player, Report, Representation, Video};
use netcod_core::*;

struct Pair {
    client: Node,
    source: Node,
    now: Time,
    deliveries: Vec<Delivery>,
    playbacks: Vec<(Time, Playback)>,
}

impl Pair {
    fn new(generation_size: u16, job: Job) -> Self {
        let mut protocol = Protocol::default();
        (protocol.generation_size, protocol.packet_size) = (generation_size, 33);
        let content = Content::new(protocol);
        let [mut client, mut source] =
            [0, 1].map(|n| Node::new(content.clone(), StoreManager::none(), 1, n));
        let face = client.add_face();
        client.set_next_hops(&[face]);
        source.add_face();
        source.start_source(None);
        client.start_job(Time::ZERO, job).unwrap();
        Self {
            client,
            source,
            now: Time::ZERO,
            deliveries: Vec::new(),
            playbacks: Vec::new(),
        }
    }

    /// One round trip of 100 ms. `wire` may change or lose each Data. Gives the Interests sent.
    fn round(&mut self, mut wire: impl FnMut(Data) -> Option<Data>) -> usize {
        let mut interests = 0;
        while let Some((face, Packet::Interest(interest))) = self.client.poll_transmit() {
            self.source.handle_interest(self.now, face, interest);
            interests += 1;
        }
        self.now += Time::from_millis(100);
        self.client.handle_timeout(self.now);
        while let Some((face, Packet::Data(data))) = self.source.poll_transmit() {
            wire(data)
                .into_iter()
                .for_each(|data| self.client.handle_data(self.now, face, data));
        }
        while let Some(report) = self.client.poll_report() {
            match report {
                Report::Delivered(delivery) => self.deliveries.push(delivery),
                Report::Played(playback) => self.playbacks.push((self.now, playback)),
                _ => unreachable!(),
            }
        }
        interests
    }
}

#[test]
fn a_file_is_fetched_a_window_at_a_time_and_verifies() {
    for generation_size in [1, 10] {
        let mut pair = Pair::new(generation_size, Job::fetch(3, 25).with_window(8));
        assert_eq!([(); 5].map(|()| pair.round(Some)), [8, 8, 8, 1, 0]);
        let delivery = &pair.deliveries[0];
        assert_eq!(
            (delivery.verified, delivery.bits),
            (Some(true), 25 * 33 * 8)
        );
        assert_eq!(delivery.goodput(), Some(25.0 * 33.0 * 8.0 / 0.4));
        assert_eq!(pair.client.records(), 0);
    }
}

#[test]
fn one_flipped_bit_is_noticed() {
    for generation_size in [1, 10] {
        let mut pair = Pair::new(generation_size, Job::fetch(3, 25));
        let mut flip = 1;
        pair.round(|data| {
            let mut payload = data.coded.payload().unwrap().to_vec();
            payload[7] ^= std::mem::take(&mut flip);
            Some(Data {
                coded: coding::Packet::new(data.coded.coefficients(), Some(&payload)),
                ..data
            })
        });
        assert_eq!(pair.deliveries[0].verified, Some(false));
    }
}

#[test]
fn a_lost_packet_is_asked_for_again_after_the_lifetime() {
    let mut pair = Pair::new(10, Job::fetch(3, 25));
    let mut count = 0..;
    pair.round(|data| (count.next() != Some(4)).then_some(data));
    let repeats: usize = (0..15).map(|_| pair.round(Some)).sum();
    assert_eq!(repeats, 1);
    assert_eq!(
        (pair.deliveries[0].elapsed, pair.deliveries[0].verified),
        (Time::from_millis(1100), Some(true))
    );
}

/// Segments of 2 s that take `rounds` round trips each.
fn viewer(rounds: u32, segments: u32) -> Pair {
    viewer_with(Player::default(), rounds, segments)
}

fn viewer_with(player: Player, rounds: u32, segments: u32) -> Pair {
    let only = Representation {
        name: "only".into(),
        bitrate: 1,
        packets: rounds,
    };
    let video = Video::new(vec![only], segments, Time::from_secs(2)).unwrap();
    Pair::new(1, Job::watch(0, Rc::new(video), player).with_window(1))
}

#[test]
fn a_slow_download_stalls_for_the_difference() {
    let mut pair = viewer(25, 3);
    (0..47).for_each(|_| _ = pair.round(Some));
    assert_eq!(pair.client.current_stall(pair.now), Time::from_millis(200));
    (0..40).for_each(|_| _ = pair.round(Some));
    let played: Vec<_> = pair
        .playbacks
        .iter()
        .map(|(at, p)| (at.as_secs_f64(), p.waited.as_secs_f64()))
        .collect();
    assert_eq!(played, [(2.5, 2.5), (5.0, 0.5), (7.5, 0.5)]);
    assert_eq!(pair.client.running_jobs(), 0);
}

#[test]
fn a_fast_download_fills_the_buffer_to_its_limit_and_no_further() {
    let mut pair = viewer(1, 40);
    let mut most: f64 = 0.0;
    for _ in 0..900 {
        pair.round(Some);
        let played = pair.now.as_secs_f64() - 0.1;
        most = most.max(2.0 * pair.deliveries.len() as f64 - played);
    }
    assert!((29.8..=30.0).contains(&most), "{most}");
    assert_eq!(pair.playbacks.len(), 40);
    assert!(
        pair.playbacks[1..]
            .iter()
            .all(|(_, playback)| playback.waited == Time::ZERO)
    );
}

#[test]
fn a_start_up_timer_plays_at_its_time_however_much_is_buffered() {
    let played = |delay, rounds| {
        let mut player = Player::default();
        player.startup_delay = Some(Time::from_millis(delay));
        let mut pair = viewer_with(player, rounds, 2);
        (0..80).for_each(|_| _ = pair.round(Some));
        let waits = pair.playbacks.iter().map(|(_, p)| p.waited.as_secs_f64());
        waits.collect::<Vec<_>>()
    };
    // The first segment is there after 0.1 s.
    assert_eq!(played(2000, 1), [2.0, 0.0]);
    // They come at 2.5 and 5 s, and it looks at 2.03, 2.13, ... and again from 4.53.
    assert_eq!(played(2030, 25), [2.53, 0.5]);
}

#[test]
fn a_player_that_downloads_first_holds_a_segment_and_looks_for_room_each_second() {
    let mut player = Player::default();
    (player.download_first, player.max_buffer) = (true, Time::from_secs(4));
    let mut pair = viewer_with(player, 1, 6);
    let mut arrivals = Vec::new();
    for _ in 0..130 {
        pair.round(Some);
        arrivals.resize(pair.deliveries.len(), pair.now.as_secs_f64());
    }
    // One plays and two fill the buffer. The fourth is held: there is room from 2.1 s, seen at 2.4.
    assert_eq!(arrivals, [0.1, 0.2, 0.3, 0.4, 2.5, 4.6]);
    assert_eq!(pair.playbacks.len(), 6);
}

#[test]
fn a_player_that_counts_headers_measures_whole_packets_and_chooses_by_them() {
    let watch = |counts_headers| {
        let level = |name: &str, bitrate| Representation {
            name: name.into(),
            bitrate,
            packets: 10,
        };
        let ladder = vec![level("low", 1), level("high", 50_000)];
        let video = Video::new(ladder, 2, Time::from_secs(2)).unwrap();
        let mut player = Player::default();
        player.counts_headers = counts_headers;
        let mut pair = Pair::new(8, Job::watch(0, Rc::new(video), player));
        (0..5).for_each(|_| _ = pair.round(Some));
        let first = &pair.deliveries[0];
        assert_eq!(first.bits, 8 * 10 * 33);
        let chosen = pair.deliveries[1].object.representation();
        (first.counted_bits / 8, chosen)
    };
    assert_eq!(watch(false), (10 * 33, 0));
    // Generations of 8 and 2 packets, each with its coding vector and 105 bytes of headers.
    assert_eq!(watch(true), (8 * (33 + 8 + 105) + 2 * (33 + 2 + 105), 1));
}
