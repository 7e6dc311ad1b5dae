//! The folder of `--shards`: `1.txt` to `M.txt`, and `matrix.json`.
//!
//! A hidden file has the checksum of each shard, so that no other file is ever replaced.

use std::collections::{BTreeMap, HashSet};
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::output;
use crate::render::text::counted;
use crate::request::{RequestError, sha256};

const MATRIX: &str = "matrix.json";
const CHECKSUMS: &str = ".hsched-shards";
/// The most jobs of a matrix in GitHub Actions.
const LARGEST_MATRIX: usize = 256;

/// Replaces the folder's split by this one, and returns the warnings about it.
pub(crate) fn write(folder: &Path, shards: &[Vec<&str>]) -> Result<Vec<String>> {
    if folder.exists() && !folder.is_dir() {
        let message = format!("--shards {} is a file; name a folder", folder.display());
        return Err(RequestError::bad_input(message).into());
    }
    fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    let text = |names: &Vec<&str>| names.iter().flat_map(|&name| [name, "\n"]).collect();
    let texts: Vec<String> = shards.iter().map(text).collect();
    let earlier = earlier_shards(folder, &texts)?;
    let stranger = numbered_files(folder)?.into_iter().filter(|n| !earlier.contains_key(n)).min();
    if let Some(number) = stranger.filter(|&number| number <= shards.len()) {
        return Err(in_the_way(&shard_path(folder, number)));
    }
    replace(folder, &earlier, &texts)
        .with_context(|| format!("cannot write the shards to {}", folder.display()))?;

    let names = counted(shards.iter().map(Vec::len).sum(), "name");
    let files = counted(shards.len(), "shard");
    output::tell("note", &format!("wrote {names} in {files} to {}", folder.display()));
    Ok(hazards(folder, shards, stranger).collect())
}

/// Every file is written aside first, so that a failed write changes nothing. Whenever a kill comes
/// after that, the folder has a whole split or no matrix, and the checksums know all its shards.
fn replace(folder: &Path, earlier: &BTreeMap<usize, String>, texts: &[String]) -> io::Result<()> {
    const OF_BOTH: &str = "old-and-new";
    let own: Vec<String> = texts.iter().map(|text| sha256(text.as_bytes())).collect();
    let line = |number: usize| {
        let both = own.get(number - 1).into_iter().chain(earlier.get(&number));
        both.map(String::as_str).collect::<Vec<_>>().join(" ") + "\n"
    };
    let most = earlier.keys().copied().fold(texts.len(), usize::max);

    let aside = tempfile::Builder::new().prefix(".unfinished-").tempdir_in(folder)?;
    let aside = aside.path();
    fs::write(aside.join(OF_BOTH), (1..=most).map(line).collect::<String>())?;
    fs::write(aside.join(CHECKSUMS), own.join("\n") + "\n")?;
    fs::write(aside.join(MATRIX), matrix(texts.len()))?;
    (1..).zip(texts).try_for_each(|(number, text)| fs::write(shard_path(aside, number), text))?;

    fs::rename(aside.join(OF_BOTH), folder.join(CHECKSUMS))?;
    if folder.join(MATRIX).exists() {
        fs::remove_file(folder.join(MATRIX))?;
    }
    earlier.keys().try_for_each(|&number| fs::remove_file(shard_path(folder, number)))?;
    for number in 1..=texts.len() {
        fs::rename(shard_path(aside, number), shard_path(folder, number))?;
    }
    [CHECKSUMS, MATRIX].iter().try_for_each(|name| fs::rename(aside.join(name), folder.join(name)))
}

fn shard_path(folder: &Path, number: usize) -> PathBuf {
    folder.join(format!("{number}.txt"))
}

/// Every release has written exactly these bytes, which tells its matrix from a hand-written one.
fn matrix(shards: usize) -> String {
    let numbers: Vec<String> = (1..=shards).map(|number| number.to_string()).collect();
    format!("{{\"shard\":[{}]}}\n", numbers.join(","))
}

/// The shards that hsched wrote to the folder and that are still as it wrote them, with their checksums.
fn earlier_shards(folder: &Path, today: &[String]) -> Result<BTreeMap<usize, String>> {
    let own_text = |name: &str| {
        let path = folder.join(name);
        let is_there = fs::symlink_metadata(&path).is_ok();
        is_there.then(|| text_of(&path).ok_or_else(|| in_the_way(&path))).transpose()
    };
    let checksums = own_text(CHECKSUMS)?.unwrap_or_default();
    let checksums: Vec<&str> = checksums.lines().collect();
    let text = own_text(MATRIX)?;
    let count = text.as_ref().map_or(0, |text| text.matches(',').count() + 1);
    if text.is_some_and(|text| text != matrix(count)) {
        return Err(in_the_way(&folder.join(MATRIX)));
    }
    if checksums.len() >= count {
        let own = |(number, line): (usize, &str)| {
            let is_known = |bytes: &[u8]| line.split(' ').any(|known| known == sha256(bytes));
            let bytes = bytes_of(&shard_path(folder, number))?;
            // Earlier releases could leave the start of a shard. Writing the rest loses nothing.
            let whole = today
                .get(number - 1)
                .map(String::as_bytes)
                .filter(|whole| whole.starts_with(&bytes));
            (is_known(&bytes) || whole.is_some_and(is_known)).then(|| (number, sha256(&bytes)))
        };
        return Ok((1..).zip(checksums).filter_map(own).collect());
    }
    // Earlier releases wrote no checksums, and a copy of the folder may lack hidden files.
    let today: HashSet<&str> = today.iter().flat_map(|text| text.lines()).collect();
    let like_a_shard = |number| {
        let text =
            text_of(&shard_path(folder, number)).filter(|text| is_like_a_shard(text, &today))?;
        Some((number, sha256(text.as_bytes())))
    };
    (1..=count)
        .map(like_a_shard)
        .collect::<Option<_>>()
        .ok_or_else(|| in_the_way(&folder.join(MATRIX)))
}

/// The bytes of a plain file, which a link is not.
fn bytes_of(path: &Path) -> Option<Vec<u8>> {
    fs::symlink_metadata(path).ok().filter(fs::Metadata::is_file)?;
    fs::read(path).ok()
}

fn text_of(path: &Path) -> Option<String> {
    String::from_utf8(bytes_of(path)?).ok()
}

/// Whole lines that all differ, and that are names: some of today's, or at least no prose.
fn is_like_a_shard(text: &str, today: &HashSet<&str>) -> bool {
    let mut seen = HashSet::new();
    let is_whole =
        |line: &str| line.ends_with('\n') && !line.contains('\r') && !line.trim().is_empty();
    let is_prose = |line: &str| line.contains(' ') && !line.contains("::") && !line.contains('/');
    text.split_inclusive('\n').all(|line| is_whole(line) && seen.insert(line))
        && (text.lines().any(|line| today.contains(line)) || !text.lines().any(is_prose))
}

/// The numbers of the files that are named like a shard.
fn numbered_files(folder: &Path) -> Result<Vec<usize>> {
    let entries = fs::read_dir(folder)
        .and_then(Iterator::collect::<io::Result<Vec<_>>>)
        .with_context(|| format!("cannot read {}", folder.display()))?;
    let number = |entry: &fs::DirEntry| {
        let number = entry.file_name().to_str()?.strip_suffix(".txt")?.parse().ok()?;
        (number > 0 && entry.path() == shard_path(folder, number)).then_some(number)
    };
    Ok(entries.iter().filter_map(number).collect())
}

fn in_the_way(path: &Path) -> anyhow::Error {
    RequestError::bad_input(format!(
        "{} is not as an earlier split wrote it, and --shards would replace it; move it, or give the shards a folder of their own",
        path.display()
    ))
    .into()
}

/// What could still make a runner lose or double a job.
fn hazards(
    folder: &Path,
    shards: &[Vec<&str>],
    stranger: Option<usize>,
) -> impl Iterator<Item = String> {
    let empty = shards.iter().position(Vec::is_empty).map(|first| {
        format!(
            "no job went to {}, such as {}; a test runner that is given no names may run everything, so skip an empty shard, or use pytest --hsched-shard",
            counted(shards.iter().filter(|names| names.is_empty()).count(), "shard"),
            shard_path(folder, first + 1).display()
        )
    });
    let like_a_flag = shards.iter().flatten().find(|name| name.starts_with(['-', '@'])).map(|name| {
        format!(
            "a runner may take a name such as {name:?} for an option or a file of arguments; if it is a path, list it with ./ in front"
        )
    });
    let stranger = stranger.map(|number| {
        format!(
            "{} is named like a shard but is not part of a split, so it was left; {MATRIX} lists the shards",
            shard_path(folder, number).display()
        )
    });
    let too_many = (shards.len() > LARGEST_MATRIX).then(|| {
        format!("a GitHub matrix has at most {LARGEST_MATRIX} jobs; if that is where these run, pass --max-machines {LARGEST_MATRIX}")
    });
    [empty, like_a_flag, stranger, too_many].into_iter().flatten()
}
