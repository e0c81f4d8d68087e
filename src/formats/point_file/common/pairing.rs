//! Which column of one set is compared with which column of another.

use std::collections::{HashMap, VecDeque};

use super::selection::{bare_name, spellings};
use super::text::{folded, listed, shown};

/// Columns of one name are paired, and the rest in the order in which they stand.
pub(crate) struct Pairing<'a> {
    own: &'a [String],
    wanted: &'a [String],
    /// For each wanted column, its partner among the own.
    pub(crate) order: Vec<usize>,
    /// How many pairs were made by name.
    pub(crate) shared: usize,
}

impl<'a> Pairing<'a> {
    /// For each wanted column, the own one of its name. An empty name matches nothing.
    pub(crate) fn by_name(own: &[String], wanted: &[String]) -> Vec<Option<usize>> {
        let [own_spellings, wanted_spellings] =
            [own, wanted].map(|names| names.iter().map(|name| spellings(name)).collect::<Vec<_>>());
        let (mut partners, mut is_free) = (vec![None; wanted.len()], vec![true; own.len()]);
        for way in 0..3 {
            let mut free: HashMap<&str, VecDeque<usize>> = HashMap::new();
            for column in (0..own.len()).filter(|&at| is_free[at] && !own_spellings[at][way].is_empty()) {
                free.entry(&own_spellings[column][way]).or_default().push_back(column);
            }
            for (partner, name) in partners.iter_mut().zip(&wanted_spellings).filter(|(it, _)| it.is_none()) {
                *partner = free.get_mut(name[way].as_str()).and_then(VecDeque::pop_front);
                partner.inspect(|&column| is_free[column] = false);
            }
        }
        partners
    }

    /// Both have as many names.
    pub(crate) fn new(own: &'a [String], wanted: &'a [String]) -> Self {
        let (partners, mut is_free) = (Self::by_name(own, wanted), vec![true; own.len()]);
        partners.iter().flatten().for_each(|&column| is_free[column] = false);
        let mut rest = (0..own.len()).filter(|&column| is_free[column]);
        let order = partners.iter().filter_map(|partner| partner.or_else(|| rest.next())).collect();
        Self { own, wanted, order, shared: partners.iter().flatten().count() }
    }

    /// The pairs whose names or units differ. Headers that share no name are in two vocabularies, and have none.
    pub(crate) fn guesses(&self) -> Option<String> {
        if self.shared == 0 { None } else { self.unlike(self.order.iter().copied()) }
    }

    /// The pairs of unlike names, were the columns left where they stand.
    pub(crate) fn unlike_by_position(&self) -> Option<String> {
        self.unlike(0..self.own.len())
    }

    fn unlike(&self, order: impl Iterator<Item = usize>) -> Option<String> {
        let pairs = order.map(|column| &self.own[column]).zip(self.wanted).filter(|(own, wanted)| {
            let [own, wanted] = [own, wanted].map(|name| [folded(name), bare_name(name)]);
            // A name with no unit agrees with any.
            own[0] != wanted[0] && own[0] != wanted[1] && own[1] != wanted[0]
        });
        let list = listed(pairs.map(|(own, wanted)| format!("{} with {}", shown(own), shown(wanted))));
        (!list.is_empty()).then_some(list)
    }
}
