//! Routes the plans in several styles, and keeps the gates with the fewest CNOTs.

use fastrand::Rng;

use crate::coordinates::{Outlook, UNIT};
use crate::gate::{Gate, Ports};
use crate::pebbling::Plan;
use crate::router::{Router, Style};
use crate::schedule::Schedule;
use crate::shorten::shortened;

const MAX_GATES: usize = 1 << 26;
const MAX_STYLES: u64 = 24;
/// What all attempts may take once there is a result, in the units of `Coordinates::work`. That is
/// some tenths of a second.
pub(crate) const WORK: usize = 20_000_000;

/// `None` if the oracle has too many gates.
pub(crate) fn fewest_cnots(plans: &[(Schedule, Plan)], ports: Ports) -> Option<Vec<Gate>> {
    let styles = (0..MAX_STYLES).map(style);
    let attempts = styles.flat_map(|style| plans.iter().map(move |plan| (plan, style)));
    let cost = |gates: &[Gate]| (gates.iter().filter(|it| it.is_cnot()).count(), gates.len());
    let (mut best, mut work) = (None::<Vec<Gate>>, 0);
    for ((schedule, plan), style) in attempts {
        let max_work = match best {
            None => usize::MAX,
            Some(_) if work < WORK => WORK - work,
            Some(_) => break,
        };
        let mut router = Router::new(schedule, plan, ports, style);
        let Some(gates) = router.run(MAX_GATES, max_work) else {
            break;
        };
        work += router.work();
        let gates = shortened(&gates, &mut work);
        // In another style than the plan's, an AND may find no qubit in use.
        let fits = router.ancillas() <= plan.ancillas;
        if best
            .as_ref()
            .is_none_or(|best| fits && cost(&gates) < cost(best))
        {
            best = Some(gates);
        }
    }
    best
}

/// Style 0 does well on ciphers and arithmetic alike, and is all that a large circuit gets. The
/// others are drawn from around it.
pub(crate) fn style(seed: u64) -> Style {
    let mut rng = Rng::with_seed(seed);
    let mut pick = |choices: &[i64]| match seed {
        0 => choices[0],
        _ => choices[rng.usize(..choices.len())],
    };
    Style {
        horizon: pick(&[4, 0, 2, 16, 64]) as usize,
        max_shared: pick(&[16, 8, 100, 100]) as usize,
        eagerness: pick(&[2 * UNIT + 1, UNIT / 2, UNIT + 1, i64::MAX, i64::MAX]),
        outlook: Outlook {
            floor: pick(&[UNIT / 8, UNIT / 16, UNIT / 4, UNIT / 2]),
            patience: pick(&[2, 1, 4]),
            noise: pick(&[0, UNIT / 16, UNIT / 8]),
            seed,
        },
    }
}
