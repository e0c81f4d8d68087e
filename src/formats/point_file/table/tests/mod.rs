mod faults;
mod pairs;
mod properties;
mod spellings;

use crate::formats::point_file::{Loaded, Selection, load};

fn with_columns(columns: &str) -> Selection {
    Selection { columns: columns.split(',').map(str::to_owned).collect(), ..Selection::default() }
}

#[track_caller]
fn read_as(text: impl AsRef<[u8]>, selection: &Selection) -> Loaded {
    let text = text.as_ref();
    load(text, selection).unwrap_or_else(|error| panic!("{:?}: {error}", String::from_utf8_lossy(text)))
}

#[track_caller]
fn read(text: impl AsRef<[u8]>) -> Loaded {
    read_as(text, &Selection::default())
}

#[track_caller]
fn refusal_as(text: &str, selection: &Selection) -> String {
    match load(text.as_bytes(), selection) {
        Ok(loaded) => panic!("{text:?} was read as {:?}", loaded.points),
        Err(error) => error.to_string(),
    }
}

#[track_caller]
fn refusal(text: &str) -> String {
    refusal_as(text, &Selection::default())
}
