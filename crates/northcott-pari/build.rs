//! Finds libpari and compiles the shim against it.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, exit};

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
    if let Some(arguments) = prefix.is_none().then(|| static_arguments(&build)).flatten() {
        println!("cargo::metadata=static_arguments={}", arguments.join("\t"));
    }
}

/// What links the system's `libpari.a` into a program, if a trial shows that this works. Loading the shared library
/// takes a third of a small job's time.
///
/// The archive is not position-independent, so it cannot serve the Python module.
fn static_arguments(build: &cc::Build) -> Option<Vec<String>> {
    let (compiler, out) = (build.try_get_compiler().ok()?, PathBuf::from(env::var_os("OUT_DIR")?));
    let found = compiler.to_command().arg("-print-file-name=libpari.a").output().ok()?.stdout;
    // The linker takes the archive if its first folder has no shared library.
    let folder = out.join("archive");
    _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir(&folder).ok()?;
    std::os::unix::fs::symlink(str::from_utf8(&found).ok()?.trim(), folder.join("libpari.a")).ok()?;

    let arguments = vec![format!("-L{}", folder.to_str()?), "-no-pie".to_owned(), "-l:libgmp.so.10".to_owned()];
    let mut trial = compiler.to_command();
    trial.args(["csrc/trial.c", "-lpari", "-lm", "-pthread"]).args(&arguments).arg("-o").arg(out.join("trial"));
    let works = |command: &mut Command| command.output().is_ok_and(|output| output.status.success());
    (folder.join("libpari.a").is_file() && works(&mut trial) && works(&mut Command::new(out.join("trial"))))
        .then_some(arguments)
}

fn has_headers(prefix: &Path) -> bool {
    prefix.join("include/pari/pari.h").is_file()
}

fn fail(cause: &str) -> ! {
    eprintln!("error: {cause}.\n{MISSING_PARI}");
    exit(1)
}
