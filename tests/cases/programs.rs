//! Whole programs in the styles that learners bring: `main` must print what it prints in SWI-Prolog.

use std::fs::read_to_string;

use crate::session::{Session, files, options};

#[test]
fn whole_programs_print_what_swi_prolog_prints() {
    let programs = files("programs", "pl");
    assert!(programs.len() >= 20);
    for program in programs {
        let mut session = Session::new(options(|_| ()));
        session.consult(&read_to_string(&program).unwrap());
        let expected = read_to_string(program.with_extension("out")).unwrap();
        assert_eq!(session.output_of("main"), expected, "{}", program.display());
    }
}
