//! Every example in the docs and in the help runs, and prints what is shown.

use std::path::Path;
use std::process::Command;

use crate::common::{PROGRAM, run};

fn shell(line: &str, folder: &Path) -> (bool, String) {
    let path = format!("{}:{}", Path::new(PROGRAM).parent().unwrap().display(), std::env::var("PATH").unwrap());
    let output = Command::new("sh").args(["-c", line]).env("PATH", path).current_dir(folder).output().unwrap();
    (output.status.success(), String::from_utf8(output.stdout).unwrap())
}

/// A `console` block has commands after `$ `, each with its standard output. A line `...` stands for the rest.
#[test]
fn the_docs_show_what_is_printed() {
    let (root, mut examples) = (Path::new(env!("CARGO_MANIFEST_DIR")).join("../.."), 0);
    let pages = std::fs::read_dir(root.join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain([root.join("README.md")]);
    for page in pages.filter(|page| page.extension().is_some_and(|extension| extension == "md")) {
        let (text, folder) = (std::fs::read_to_string(&page).unwrap(), tempfile::tempdir().unwrap());
        for block in text.split("```console").skip(1).filter_map(|rest| rest.split("\n```").next()) {
            for example in block.replace("\\\n", "").split("\n$ ").skip(1) {
                let mut lines = example.lines();
                let (line, shown) = (lines.next().unwrap(), lines.map(|line| format!("{line}\n")).collect::<String>());
                let (succeeds, printed) = shell(line, folder.path());
                let is_as_shown =
                    shown.strip_suffix("...\n").map_or(printed == shown, |start| printed.starts_with(start));
                assert!(
                    is_as_shown && (succeeds || printed.contains("complete:        no")),
                    "{}: {line}\n{printed:.2000}",
                    page.display()
                );
                examples += 1;
            }
        }
    }
    assert!(examples > 20);
}

#[test]
fn each_command_has_examples_that_run() {
    let (help, folder, page) = (run("--help"), tempfile::tempdir().unwrap(), run("manual"));
    let listed = help.split("Commands:\n").nth(1).unwrap().split("\n\n").next().unwrap();
    for name in listed
        .lines()
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
    {
        let help = run(&format!("{name} --help"));
        for example in help.split("Examples:\n").nth(1).unwrap().lines() {
            assert!(shell(example, folder.path()).0, "{example}");
        }
        assert!(page.contains(&format!("NORTHCOTT {}", name.to_uppercase())));
        for shell in ["bash", "zsh", "fish"] {
            assert!(run(&format!("completions {shell}")).contains(name));
        }
    }
    assert!(shell("bash -n northcott.bash", folder.path()).0);
}
