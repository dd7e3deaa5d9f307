//! The same demands on every back end.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use xag_core::Stop;
use xag_encode::{ClauseSink, Cnf, Lit, Role};
use xag_solvers::{Answer, Backend, Limits, Solver};

fn solve(solver: &mut dyn Solver, assumptions: &[Lit]) -> Answer {
    solver.solve(assumptions, &Limits::default()).unwrap()
}

/// One pigeon more than holes, unless the returned literal is true.
fn add_pigeons(solver: &mut dyn Solver, holes: usize) -> Lit {
    let excuse = solver.new_variable();
    let seats: Vec<Vec<Lit>> = (0..=holes)
        .map(|_| (0..holes).map(|_| solver.new_variable()).collect())
        .collect();
    for (pigeon, own) in seats.iter().enumerate() {
        solver.add_clause(&[own.as_slice(), &[excuse]].concat());
        for other in &seats[..pigeon] {
            own.iter()
                .zip(other)
                .for_each(|(&a, &b)| solver.add_clause(&[!a, !b]));
        }
    }
    excuse
}

fn odd_clauses(backend: &dyn Backend) {
    let mut solver = backend.solver();
    assert!(matches!(solve(&mut *solver, &[]), Answer::Satisfiable(_)));
    let [a, b, unused] = [(); 3].map(|()| solver.new_variable());
    solver.add_clause(&[a, !a]);
    solver.add_clause(&[b, b]);
    let answer = solve(&mut *solver, &[unused]);
    assert!(matches!(answer, Answer::Satisfiable(model) if model.value(b) && model.value(unused)));
    assert_eq!(solve(&mut *solver, &[a, !a]), Answer::Unsatisfiable);
    solver.add_clause(&[]);
    assert_eq!(solve(&mut *solver, &[]), Answer::Unsatisfiable);
    assert_eq!(solve(&mut *solver, &[b]), Answer::Unsatisfiable);
}

fn hints_change_no_answer(backend: &dyn Backend) {
    let mut solver = backend.solver();
    let [a, b] = [(); 2].map(|()| solver.new_variable_as(Role::Selection));
    let both = solver.new_variable_as(Role::Gate);
    for clause in [
        &[!both, a][..],
        &[!both, b],
        &[both, !a, !b],
        &[a, b],
        &[a, !b],
        &[!a, b],
    ] {
        solver.add_clause(clause);
    }
    let is_whole = |model: &xag_encode::Model| [a, b, both].iter().all(|&lit| model.value(lit));
    assert!(matches!(solve(&mut *solver, &[]), Answer::Satisfiable(model) if is_whole(&model)));
    assert_eq!(solve(&mut *solver, &[!both]), Answer::Unsatisfiable);
}

fn agrees_with_enumeration(backend: &dyn Backend) {
    const VARIABLES: usize = 8;
    let mut rng = fastrand::Rng::with_seed(1);
    let mut random_lits = |count| -> Vec<Lit> {
        (0..count)
            .map(|_| Lit::positive(rng.usize(..VARIABLES)).equals(rng.bool()))
            .collect()
    };
    let mut refuted = 0;
    for _ in 0..12 {
        let (mut solver, mut cnf) = (backend.solver(), Cnf::new());
        (0..VARIABLES).for_each(|_| _ = solver.new_variable());
        for round in 0..9 {
            for clause in random_lits(15).chunks(3) {
                solver.add_clause(clause);
                cnf.add_clause(clause);
            }
            let assumptions = random_lits(round % 3);
            let mut assumed = cnf.clone();
            assumptions
                .chunks(1)
                .for_each(|unit| assumed.add_clause(unit));
            if let Answer::Satisfiable(model) = solve(&mut *solver, &assumptions) {
                assert!(assumed.is_satisfied_by(&model));
            } else {
                let model =
                    |bits: usize| (0..VARIABLES).map(|index| bits >> index & 1 == 1).collect();
                assert!((0..1 << VARIABLES).all(|bits| !assumed.is_satisfied_by(&model(bits))));
                refuted += 1;
            }
        }
    }
    assert!((10..100).contains(&refuted), "both answers are exercised");
}

fn limits_give_unknown(backend: &dyn Backend) {
    let mut solver = backend.solver();
    let excuse = add_pigeons(&mut *solver, 20);
    let flag = Arc::new(AtomicBool::new(false));
    let raise = Arc::clone(&flag);
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_millis(50));
        raise.store(true, Ordering::Relaxed);
    });
    let mut assert_unknown =
        |limits: Limits| assert_eq!(solver.solve(&[!excuse], &limits), Ok(Answer::Unknown));
    assert_unknown(Limits::new(&Stop::never().or_when(flag)));
    assert_unknown(Limits::new(
        &Stop::never().or_after(Duration::from_millis(50)),
    ));
    assert_unknown(Limits::default().with_conflicts(100));
    assert!(matches!(
        solve(&mut *solver, &[excuse]),
        Answer::Satisfiable(_)
    ));
}

fn a_limit_lasts_one_call(backend: &dyn Backend) {
    let mut solver = backend.solver();
    let excuse = add_pigeons(&mut *solver, 6);
    solver
        .solve(&[!excuse], &Limits::default().with_conflicts(1))
        .unwrap();
    assert_eq!(solve(&mut *solver, &[!excuse]), Answer::Unsatisfiable);
}

macro_rules! conformance {
    ($name:ident, $backend:expr $(, #[$attribute:meta])?) => {
        conformance!(@ $name, $backend, [$(#[$attribute])?],
            odd_clauses hints_change_no_answer agrees_with_enumeration limits_give_unknown a_limit_lasts_one_call);
    };
    (@ $name:ident, $backend:expr, $attributes:tt, $($demand:ident)*) => {
        mod $name {
            $(conformance!(@test $demand, $backend, $attributes);)*
        }
    };
    (@test $demand:ident, $backend:expr, [$($attribute:tt)*]) => {
        #[test]
        $($attribute)*
        fn $demand() {
            super::$demand(&$backend);
        }
    };
}

#[cfg(feature = "batsat")]
conformance!(batsat, xag_solvers::Batsat::new);
#[cfg(feature = "splr")]
conformance!(splr, xag_solvers::Splr::new);
#[cfg(feature = "cadical")]
conformance!(cadical, xag_solvers::Cadical::new);
#[cfg(feature = "command")]
conformance!(program, || xag_solvers::DimacsProgram::new("cadical -q").unwrap(), #[ignore = "needs the cadical program"]);
#[cfg(feature = "command")]
conformance!(minisat, || xag_solvers::DimacsProgram::new("minisat").unwrap(), #[ignore = "needs the minisat program"]);

/// Small limits must not make a solver that starts afresh repeat the same first steps for ever.
#[cfg(feature = "splr")]
#[test]
fn splr_adds_up_the_limits_of_a_repeated_question() {
    let mut solver = xag_solvers::Splr::new();
    let excuse = add_pigeons(&mut solver, 6);
    let limits = Limits::default().with_conflicts(100);
    let mut answers = (0..1000).map(|_| solver.solve(&[!excuse], &limits).unwrap());
    assert_eq!(answers.next(), Some(Answer::Unknown));
    assert_eq!(
        answers.find(|it| *it != Answer::Unknown),
        Some(Answer::Unsatisfiable)
    );
}
