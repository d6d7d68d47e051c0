//! Keeps `engine/library/reference.tsv` true to the engine, and `docs/predicates.md` true to it.

use std::collections::BTreeSet;
use std::fmt::Write;

use crate::session::{Session, folder, options};

/// The page is written by hand up to this line.
const MARKER: &str = "<!-- Generated from engine/library/reference.tsv by `UPDATE_DOCS=1 cargo test --test cases reference`. -->\n";

/// Indicator, signature, topic and sentence.
pub fn entries() -> Vec<[&'static str; 4]> {
    let lines = include_str!("../../engine/library/reference.tsv").lines();
    lines.map(|line| line.split('\t').collect::<Vec<_>>().try_into().expect(line)).collect()
}

#[test]
fn lists_each_public_predicate_once() {
    let listed: BTreeSet<String> = entries().iter().map(|[indicator, ..]| indicator.to_string()).collect();
    assert_eq!(listed.len(), entries().len(), "a predicate is listed twice");
    let predicates = Session::new(options(|_| ())).engine.predicates();
    let defined: BTreeSet<String> =
        predicates.iter().map(|(name, arity)| format!("{name}/{arity}")).collect();
    let (missing, unknown) = (&defined - &listed, &listed - &defined);
    assert!(
        missing.is_empty() && unknown.is_empty(),
        "add {missing:?} to reference.tsv, and remove {unknown:?}"
    );
}

/// Keeps Markdown from reading a sentence's Prolog as emphasis, tags or table cells.
fn escape(sentence: &str) -> String {
    sentence.chars().flat_map(|c| "\\*<|[$~".contains(c).then_some('\\').into_iter().chain([c])).collect()
}

fn tables() -> Result<String, std::fmt::Error> {
    let entries = entries();
    let mut topics = Vec::new();
    let mut text = String::new();
    for [.., topic, _] in &entries {
        if topics.contains(topic) {
            continue;
        }
        topics.push(topic);
        writeln!(text, "\n## {topic}\n\n| predicate | meaning |\n| --- | --- |")?;
        let section: Vec<_> = entries.iter().filter(|entry| entry[2] == *topic).collect();
        for family in section.chunk_by(|a, b| a[3] == b[3]) {
            let signatures: Vec<String> =
                family.iter().map(|entry| format!("`{}`", entry[1].replace('|', "\\|"))).collect();
            writeln!(text, "| {} | {} |", signatures.join("<br>"), escape(family[0][3]))?;
        }
    }
    Ok(text)
}

#[test]
fn the_manual_is_up_to_date() {
    let path = folder().join("../../docs/predicates.md");
    let page = std::fs::read_to_string(&path).unwrap();
    let (introduction, _) = page.split_once(MARKER).expect("the page has lost its marker");
    let wanted = format!("{introduction}{MARKER}{}", tables().unwrap());
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(&path, wanted).unwrap();
    } else {
        assert!(page == wanted, "docs/predicates.md is out of date:\n{MARKER}");
    }
}
