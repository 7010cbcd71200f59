fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=grammars");
    let out = std::env::var("OUT_DIR")?;
    lalrpop::Configuration::new().set_out_dir(out).process_dir("grammars")
}
