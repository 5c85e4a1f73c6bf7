//! Tells departures that repeat from those that do not, and looks for what brings the latter back.
//!
//! A session repeats each crash and hang by itself. Wrong answers can number thousands, so they are
//! asked again here: all together, and then a sample of them alone.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use super::verdict::Earlier;
use super::{Judged, Runner, interrupt};
use crate::base::error::Result;
use crate::suite::Case;

/// Asking alone goes on until so many cases have repeated their answer, or the time is up.
const SAMPLE: usize = 16;
const TIME_TO_SAMPLE: Duration = Duration::from_secs(5);
/// How many fresh processes a case that is listed as flaky has to pass in.
const CHANCES: usize = 8;
/// The bounds on the search: cases of a run, processes for each, and time for all.
const MOST_SEARCHES: usize = 3;
const MOST_REPLAYS: usize = 64;
const TIME_TO_SEARCH: Duration = Duration::from_secs(15);

/// Asks for wrong answers a second time, and notes each that changes.
pub(super) fn ask_again(runner: &Runner, mut wrong: Vec<&mut Judged>) -> Result<()> {
    if wrong.is_empty() {
        return Ok(());
    }
    // Backwards, so that no case follows one that it followed before.
    wrong.sort_by_key(|case| std::cmp::Reverse(case.asked.position));
    let cases: Vec<_> = wrong.iter().map(|case| case.to_case()).collect();
    runner.stream_again(cases.into_iter(), |position, second| {
        wrong[position].note_second_try(second);
        ControlFlow::Continue(())
    })?;

    // State that any case leaves behind would have spoilt the second answers too.
    wrong.retain(|case| case.again.is_none());
    let (since, mut repeated) = (Instant::now(), 0);
    let stride = wrong.len().div_ceil(SAMPLE).max(1);
    for index in
        (0..stride).flat_map(|start| (start..wrong.len()).step_by(stride)).collect::<Vec<_>>()
    {
        if repeated == SAMPLE || since.elapsed() > TIME_TO_SAMPLE {
            break;
        }
        let Some(alone) = runner.confirm(wrong[index].to_case())? else { break };
        wrong[index].note_second_try(alone);
        repeated += usize::from(wrong[index].again.is_none());
    }
    Ok(())
}

/// A case that fails by chance may do so twice in a row, which must not look like a new failure.
pub(super) fn give_more_chances(runner: &Runner, case: &mut Judged) -> Result<()> {
    for _ in 0..CHANCES {
        if case.is_flaky() {
            break;
        }
        let Some(alone) = runner.confirm(case.to_case())? else { break };
        case.note_second_try(alone);
    }
    Ok(())
}

/// Sets `after` in the first few flaky cases of the runner's last stream, where a search finds
/// earlier cases that bring the failure back. `case_at` gives the case at a position of that
/// stream.
pub(crate) fn find_triggers<'j>(
    runner: &Runner,
    flaky: impl Iterator<Item = &'j mut Judged>,
    case_at: impl Fn(usize) -> Option<Case>,
) -> Result<()> {
    let mut flaky: Vec<_> = flaky.filter(|case| case.asked.age > 0).collect();
    flaky.sort_by_key(|case| (case.asked.age, case.asked.position));
    let deadline = Instant::now() + TIME_TO_SEARCH;
    for case in flaky.into_iter().take(MOST_SEARCHES) {
        let earlier: Vec<_> = runner.asked_before(case).into_iter().filter_map(&case_at).collect();
        let mut replays = 0..MOST_REPLAYS;
        let found = shortest_run(earlier.len(), |run| {
            if replays.next().is_none() || Instant::now() > deadline || interrupt::is_interrupted()
            {
                return Ok(None);
            }
            let mut cases: Vec<_> = run.iter().map(|&index| earlier[index].clone()).collect();
            cases.push(case.to_case());
            let last = runner.replay(&cases)?;
            Ok(Some(last.is_some_and(|it| case.verdict_of(&it) == case.first_verdict())))
        })?;
        case.after = found.into_iter().map(|index| Earlier::from(&earlier[index])).collect();
    }
    Ok(())
}

/// The fewest of `0..count` that were seen to satisfy `triggers`, which gives `None` to end the
/// search. Empty if it takes none of them, or if even all are not enough.
///
/// Bisection finds the latest start that still works. The case there is needed, so it is kept, and
/// the same is done with those after it: about log n tries for each case that matters.
fn shortest_run(
    count: usize,
    mut triggers: impl FnMut(&[usize]) -> Result<Option<bool>>,
) -> Result<Vec<usize>> {
    let mut best: Vec<_> = (0..count).collect();
    if triggers(&best)? != Some(true) {
        return Ok(Vec::new());
    }
    let mut kept = 0;
    while kept < best.len() {
        // Dropping all the rest is tried first, since one case is the commonest cause.
        let (mut dropping, mut too_many) = (best.len() - kept, best.len() - kept + 1);
        while dropping > 0 {
            let shorter = [&best[..kept], &best[kept + dropping..]].concat();
            match triggers(&shorter)? {
                None => return Ok(best),
                Some(true) => (best, too_many) = (shorter, too_many - dropping),
                Some(false) => too_many = dropping,
            }
            dropping = too_many / 2;
        }
        kept += 1;
    }
    Ok(best)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn search(count: usize, triggers: impl Fn(&[usize]) -> bool) -> (Vec<usize>, usize) {
        let mut tries = 0;
        let found = shortest_run(count, |run| {
            tries += 1;
            Ok((tries <= MOST_REPLAYS).then(|| triggers(run)))
        });
        (found.unwrap(), tries)
    }

    #[test]
    fn the_cases_that_matter_are_found_in_few_tries() {
        for needed in [&[0][..], &[29_999], &[77, 12_345], &[3, 4, 20_000]] {
            let (found, tries) = search(30_000, |run| needed.iter().all(|it| run.contains(it)));
            assert_eq!(found, needed);
            assert!(tries <= 2 + 17 * needed.len(), "{tries}");
        }
    }

    #[test]
    fn a_search_that_is_cut_short_gives_the_best_so_far() {
        assert_eq!(search(30_000, |run| run.len() >= 100).0.len(), 100);
    }

    #[test]
    fn chance_is_not_put_down_to_earlier_cases() {
        assert!(search(100, |_| false).0.is_empty() && search(100, |_| true).0.is_empty());
    }
}
