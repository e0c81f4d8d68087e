//! The commands in the README and the docs work as shown.
#![cfg(unix)]

use std::path::Path;

use crate::support::Folder;

/// Runs a page's `sh` blocks in one empty folder. A `text` block that follows one directly is its output.
fn run_page(path: &Path) -> usize {
    let (page, folder) = (std::fs::read_to_string(path).unwrap(), Folder::new());
    let parts: Vec<&str> = page.split("```").collect();
    let mut count = 0;
    for (place, script) in parts
        .iter()
        .enumerate()
        .skip(1)
        .step_by(2)
        .filter_map(|(place, part)| Some((place, part.strip_prefix("sh\n")?)))
    {
        let run = folder.shell(&format!("set -e\n{script}"));
        assert_eq!(run.status, 0, "{}:\n{script}\n{}", path.display(), run.stderr);
        let shown = parts
            .get(place + 2)
            .and_then(|part| part.strip_prefix("text\n"))
            .filter(|_| parts[place + 1].trim().is_empty());
        if let Some(shown) = shown {
            assert_eq!(run.text(), shown, "{}:\n{script}", path.display());
        }
        count += 1;
    }
    count
}

#[test]
fn every_shell_block_runs_and_prints_what_is_shown() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let docs = std::fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    assert!(run_page(&root.join("README.md")) > 0 && pages.map(|page| run_page(&page)).sum::<usize>() > 0);
}
