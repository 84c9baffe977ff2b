//! Links PARI into the command itself, where the PARI crate has found that it can be.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if let Ok(arguments) = std::env::var("DEP_PARI_STATIC_ARGUMENTS") {
        arguments.split('\t').for_each(|argument| println!("cargo::rustc-link-arg-bins={argument}"));
    }
}
