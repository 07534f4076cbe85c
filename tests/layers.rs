//! Imports go one way: down the layers, and in no circle among the modules of any folder.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A layer imports only from those before it.
const LAYERS: [&str; 17] = [
    "error",
    "count",
    "random",
    "bits",
    "runtime",
    "disk",
    "graph",
    "input",
    "prep",
    "generate",
    "subproblem",
    "engine",
    "problems",
    "output",
    "store",
    "api",
    "fuzzing",
];

type ModulePath = Vec<String>;

/// Each module of the product, with its code. Tests and comments may name anything.
fn modules(folder: &Path, parent: &[String], found: &mut BTreeMap<ModulePath, String>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        let is_parent = matches!(name, "mod" | "lib");
        let module: ModulePath = parent.iter().cloned().chain((!is_parent).then(|| name.into())).collect();
        let declared =
            ["mod.rs", "lib.rs"].map(|file| fs::read_to_string(folder.join(file)).unwrap_or_default());
        let is_for_tests = ["", "pub(crate) ", "pub(super) "]
            .iter()
            .any(|scope| declared.concat().contains(&format!("#[cfg(test)]\n{scope}mod {name};")));
        if is_for_tests {
            continue;
        } else if path.is_dir() {
            modules(&path, &module, found);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let text = fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            found.insert(
                module,
                code.lines().map(|line| line.split("//").next().unwrap()).collect::<Vec<_>>().join(" "),
            );
        }
    }
}

/// The paths that `text` starts with: one, or several where it has braces.
fn paths(text: &str) -> Vec<ModulePath> {
    let end = text.find(|c: char| !c.is_alphanumeric() && !"_:".contains(c)).unwrap_or(text.len());
    let head: ModulePath = text[..end].split("::").filter(|part| !part.is_empty()).map(Into::into).collect();
    let Some(group) = text[end..].strip_prefix('{').filter(|_| text[..end].ends_with("::")) else {
        return vec![head];
    };
    let mut depth = 0;
    let mut starts = vec![0];
    for (at, c) in group.char_indices() {
        match c {
            '{' => depth += 1,
            '}' if depth == 0 => break,
            '}' => depth -= 1,
            ',' if depth == 0 => starts.push(at + 1),
            _ => {}
        }
    }
    let tails = starts.into_iter().flat_map(|start| paths(group[start..].trim_start()));
    tails.filter(|tail| !tail.is_empty()).map(|tail| [head.clone(), tail].concat()).collect()
}

/// Follows re-exports to the module that defines what `path` names.
fn home(all: &BTreeMap<ModulePath, String>, path: &[String]) -> ModulePath {
    let depth = (0..=path.len()).rev().find(|&depth| all.contains_key(&path[..depth])).unwrap();
    let module = &path[..depth];
    let item = path.get(depth);
    let imports = all[module].split("use ").skip(1).flat_map(paths);
    let from_child = imports
        .filter(|import| import.len() > 1 && import.last() == item)
        .map(|import| [module, &import].concat());
    from_child
        .into_iter()
        .find(|path| all.contains_key(&path[..=depth]))
        .map_or(module.to_vec(), |path| home(all, &path))
}

/// For each folder, which of its modules imports which.
fn imports() -> BTreeMap<ModulePath, BTreeSet<(String, String)>> {
    let mut all = BTreeMap::new();
    let mut folders = BTreeMap::<_, BTreeSet<_>>::new();
    modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[], &mut all);
    for (module, code) in &all {
        let starts = ["crate::", "super::"].into_iter().flat_map(|start| code.match_indices(start));
        for path in
            starts.filter(|&(at, _)| !code[..at].ends_with("::")).flat_map(|(at, _)| paths(&code[at..]))
        {
            let ups = path.iter().take_while(|part| *part == "super").count();
            let base = if ups == 0 { &[] } else { &module[..module.len() - ups] };
            let target = home(&all, &[base, &path[ups.max(1)..]].concat());
            let shared = module.iter().zip(&target).take_while(|(a, b)| a == b).count();
            if let (Some(from), Some(to)) = (module.get(shared), target.get(shared)) {
                folders.entry(module[..shared].to_vec()).or_default().insert((from.clone(), to.clone()));
            }
        }
    }
    folders
}

#[test]
fn no_layer_imports_from_a_later_one() {
    let layer = |name: &str| {
        LAYERS.iter().position(|layer| *layer == name).unwrap_or_else(|| panic!("{name} is no layer"))
    };
    let imports = &imports()[&Vec::new()];
    assert!(imports.contains(&("api".into(), "engine".into())), "the imports were not found");
    let wrong: Vec<_> = imports.iter().filter(|(from, to)| layer(to) > layer(from)).collect();
    assert!(wrong.is_empty(), "these import against the order: {wrong:?}");
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    let mut folders = imports();
    for imports in folders.values_mut() {
        // An import is in no circle when nothing leads to it, or nothing on from it.
        for _ in 0..imports.len() {
            let (sources, targets): (BTreeSet<_>, BTreeSet<_>) = imports.iter().cloned().unzip();
            imports.retain(|(from, to)| targets.contains(from) && sources.contains(to));
        }
    }
    folders.retain(|_, imports| !imports.is_empty());
    assert!(folders.is_empty(), "these imports form circles: {folders:?}");
}
