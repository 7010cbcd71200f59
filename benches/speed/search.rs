//! The searches on the [workloads](crate::workloads).

use anyhow::{Context, Result};

use crate::Wanted;
use crate::contest::{Contestant, STREW, baseline, print_header, race, scratch};
use crate::workloads::{WORKLOADS, Workload};

const ROUNDS: usize = 3;

fn write(workload: &Workload, scale: f64) -> Result<String> {
    scratch(&format!("{}-{scale}.pl", workload.name), &(workload.write)(scale))
}

pub fn compare(wanted: &Wanted, scale: f64) -> Result<()> {
    let chosen: Vec<_> = WORKLOADS.iter().filter(|it| wanted.has("search", it.name)).collect();
    if !chosen.is_empty() {
        let ratios = ["to SWI with the check", "to stock SWI", "to `fair`", "to the baseline"];
        print_header(&[&["workload", "`depth`, seconds"], &ratios[..], &["peak MB"]].concat());
    }
    for workload in chosen {
        let file = write(workload, scale)?;
        let mut all = vec![
            Contestant::strew("depth", STREW, &file, "depth"),
            Contestant::swipl("stock", &file, false),
            Contestant::strew("fair", STREW, &file, "fair"),
        ];
        all.extend(workload.with_check.then(|| Contestant::swipl("check", &file, true)));
        all.extend(baseline().map(|it| Contestant::strew("baseline", &it, &file, "depth")));
        race(&mut all, ROUNDS, workload.succeeds).context(workload.name)?;
        let ratios = ["check", "stock", "fair", "baseline"].map(|name| {
            let rival = all.iter().find(|it| it.name == name);
            rival.map(|it| format!("{:.2}", all[0].ratio_to(it))).unwrap_or_default()
        });
        let (seconds, megabytes) = (all[0].seconds(), all[0].megabytes());
        println!("| {} | {seconds:.2} | {} | {megabytes} |", workload.name, ratios.join(" | "));
    }
    Ok(())
}

/// The rival is strew itself at scale 1.
pub fn growth(wanted: &Wanted, scale: f64) -> Result<()> {
    let is_any_named = WORKLOADS.iter().any(|it| wanted.names(it.name));
    print_header(&["workload", &format!("time at scale {scale}, to scale 1"), "peak MB"]);
    for workload in WORKLOADS.iter().filter(|it| !is_any_named || wanted.names(it.name)) {
        let mut all = [
            Contestant::strew("large", STREW, &write(workload, scale)?, "depth"),
            Contestant::strew("small", STREW, &write(workload, 1.0)?, "depth"),
        ];
        race(&mut all, ROUNDS, workload.succeeds).context(workload.name)?;
        let ratio = all[0].ratio_to(&all[1]);
        println!("| {} | {ratio:.1} | {} |", workload.name, all[0].megabytes());
    }
    Ok(())
}
