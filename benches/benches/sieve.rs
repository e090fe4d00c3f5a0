//! Each kernel against the reference, on the candidates of a real piece at length 169.
#![allow(missing_docs, reason = "criterion's macro makes a public function")]

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use lp_benches::plan;
use lp_search::Kernel;
use lp_search::benchmark::Workload;

/// The candidates come from this many places, spread evenly over the piece.
const PLACES: u32 = 16;

/// At each place the kernels sift what a thread of a search takes at a time.
const CANDIDATES_PER_PLACE: u64 = 1 << 27;

/// The reference takes the first rows of those.
const REFERENCE_ROWS: u64 = 256;

fn sieve(criterion: &mut Criterion) {
    let plan = plan(169, 22);
    let workload = Workload::new(&plan).expect("a keyed lift");
    let part = |place| (f64::from(place) + 0.5) / f64::from(PLACES);
    let ranges: Vec<_> =
        (0..PLACES).map(|place| workload.numbers(part(place), CANDIDATES_PER_PLACE)).collect();
    let rows: Vec<_> =
        ranges.iter().map(|range| workload.plain_rows(range.start, REFERENCE_ROWS)).collect();
    let plain = || rows.iter().flat_map(|rows| rows.sift()).collect::<Vec<u64>>();
    let must_survive = plain();
    assert!(!must_survive.is_empty());

    let mut group = criterion.benchmark_group("sieve");
    group.sample_size(10);
    group.throughput(Throughput::Elements(
        rows.iter().map(|rows| rows.numbers.end - rows.numbers.start).sum(),
    ));
    group.bench_function("reference", |bencher| bencher.iter(plain));

    group
        .throughput(Throughput::Elements(ranges.iter().map(|range| range.end - range.start).sum()));
    for kernel in Kernel::available() {
        let mut kept = workload.sift(kernel, &ranges);
        kept.sort_unstable();
        assert!(
            must_survive.iter().all(|number| kept.binary_search(number).is_ok()),
            "{kernel} loses one"
        );
        group.bench_function(kernel.to_string(), |bencher| {
            bencher.iter(|| assert_eq!(workload.sift(kernel, &ranges).len(), kept.len()));
        });
    }
    group.finish();
}

criterion_group!(benches, sieve);
criterion_main!(benches);
