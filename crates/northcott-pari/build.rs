//! Finds libpari and compiles the shim against it.

use std::env;
use std::path::{Path, PathBuf};
use std::process::exit;

/// Prefixes that C compilers do not all search by themselves.
const USUAL_PREFIXES: [&str; 3] = ["/opt/homebrew", "/usr/local", "/opt/local"];

const MISSING_PARI: &str = "\
northcott needs the PARI library, version 2.15 or later, with its headers, and a C compiler. Install them with
    Debian, Ubuntu:  sudo apt-get install build-essential libpari-dev
    Fedora:          sudo dnf install gcc pari-devel
    macOS:           brew install pari
or set PARI_DIR to the prefix that holds include/pari/pari.h and lib/.";

fn main() {
    println!("cargo::rerun-if-changed=csrc");
    println!("cargo::rerun-if-env-changed=PARI_DIR");

    let chosen = env::var_os("PARI_DIR").map(PathBuf::from);
    if let Some(prefix) = chosen.as_ref().filter(|prefix| !has_headers(prefix)) {
        fail(&format!("PARI_DIR is {}, which has no include/pari/pari.h", prefix.display()));
    }
    let prefix = chosen.or_else(|| USUAL_PREFIXES.iter().map(PathBuf::from).find(|prefix| has_headers(prefix)));

    let mut build = cc::Build::new();
    if let Some(prefix) = &prefix {
        build.include(prefix.join("include"));
        println!("cargo::rustc-link-search=native={}", prefix.join("lib").display());
    }
    if build.file("csrc/shim.c").try_compile("northcott_pari_shim").is_err() {
        fail("the C shim over PARI did not compile");
    }
    println!("cargo::rustc-link-lib=pari");
}

fn has_headers(prefix: &Path) -> bool {
    prefix.join("include/pari/pari.h").is_file()
}

fn fail(cause: &str) -> ! {
    eprintln!("error: {cause}.\n{MISSING_PARI}");
    exit(1)
}
