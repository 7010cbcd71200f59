//! One copy of each ground term, finite or rational, so that equal terms are equal words.

use std::hash::Hasher;

use hashbrown::HashTable;
use rustc_hash::{FxHashMap, FxHasher};

use super::cell::{COMPOUND, GROUND};
use super::graph::{Explorer, Graph, NodeId};
use super::partition::Partition;
use super::walker::Bits;
use super::{Functor, Heap, Mark, Term};

/// The interned terms of one heap. They lie among its other terms, so the heap must be undone
/// through [`Interner::undo`] alone.
pub struct Interner {
    compounds: HashTable<Term>,
    addresses: Bits,
    /// The interned copy of each other ground term that the heap keeps.
    copies: FxHashMap<u32, Term>,
    /// Terms from which every interned cycle can be reached.
    cyclic: Vec<Term>,
    /// The heap is never cut back below this address.
    floor: u32,
}

fn hash(header: Term, args: &[Term]) -> u64 {
    let mut hasher = FxHasher::default();
    [header].iter().chain(args).for_each(|word| hasher.write_u64(word.0));
    hasher.finish()
}

/// The arguments of a compound as they are stored.
fn cells(heap: &Heap, term: Term) -> &[Term] {
    &heap.cells[term.address() as usize + 1..][..heap.header(term).arity()]
}

impl Interner {
    /// What the heap holds now must outlast the interner.
    pub fn new(heap: &Heap) -> Self {
        Self {
            compounds: HashTable::new(),
            addresses: Bits::default(),
            copies: FxHashMap::default(),
            cyclic: Vec::new(),
            floor: heap.top(),
        }
    }

    pub fn bytes(&self) -> usize {
        self.compounds.allocation_size() + self.copies.capacity() * size_of::<(u32, Term)>()
    }

    /// Like [`Heap::undo`], but keeps the interned terms.
    #[inline]
    pub fn undo(&self, heap: &mut Heap, mark: Mark) {
        heap.undo(Mark { top: mark.top.max(self.floor), ..mark });
    }

    /// The interned copy of a resolved compound, if it is known without a walk.
    #[inline]
    pub(super) fn known(&self, term: Term) -> Option<Term> {
        if self.addresses.has(term.address()) {
            Some(term)
        } else if term.tag() == GROUND {
            self.copies.get(&term.address()).copied()
        } else {
            None
        }
    }

    /// Interns a resolved compound, given its interned arguments.
    pub(super) fn compound(&mut self, heap: &mut Heap, term: Term, args: &[Term]) -> Term {
        let functor = heap.header(term);
        let is_it = |&other: &Term| heap.header(other) == functor && cells(heap, other) == args;
        let found = self.compounds.find(hash(functor.0, args), is_it).copied();
        let interned = found.unwrap_or_else(|| {
            let serves = term.tag() == GROUND && cells(heap, term) == args;
            let own = if serves { term } else { heap.build(functor, args) };
            self.add(heap, own);
            own
        });
        if interned != term && term.tag() == GROUND && term.address() < self.floor {
            self.copies.insert(term.address(), interned);
        }
        interned
    }

    fn add(&mut self, heap: &Heap, term: Term) {
        let hash_of = |&term: &Term| hash(heap.header(term).0, cells(heap, term));
        self.compounds.insert_unique(hash_of(&term), term, hash_of);
        self.addresses.flip(term.address());
        if term.address() >= self.floor {
            self.floor = heap.top();
        }
    }

    /// Interns a resolved ground term that has a cycle. A new cycle may be an old one unrolled, so
    /// it is minimised together with those.
    pub(super) fn rational(&mut self, heap: &mut Heap, term: Term) -> Term {
        let mut explorer = Explorer::new(heap, None);
        explorer.explore([term].into_iter().chain(self.cyclic.iter().copied()), usize::MAX);
        let graph = explorer.graph;
        heap.add_work(8 * graph.len() as u64);
        let partition = Partition::coarsest(&graph, |id| heap.outer_key(graph.node(id).term));
        let mut blocks = Blocks::new(&graph, &partition);
        for id in graph.ids() {
            let term = graph.node(id).term;
            if !term.is_compound() || self.addresses.has(term.address()) {
                blocks.terms[partition.block_of(id)] = Some(term);
            }
        }
        self.intern_bottom_up(heap, &mut blocks);
        let root = partition.block_of(graph.roots[0]);
        let is_new = blocks.terms[root].is_none();
        self.intern_cycles(heap, &mut blocks);
        let interned = blocks.terms[root].expect("every block has its term by now");
        self.cyclic.extend(is_new.then_some(interned));
        interned
    }

    /// Interns the blocks that reach no new cycle.
    fn intern_bottom_up(&mut self, heap: &mut Heap, blocks: &mut Blocks) {
        let mut parents = vec![Vec::new(); blocks.terms.len()];
        let mut missing = vec![0; blocks.terms.len()];
        for block in blocks.left() {
            for child in blocks.children(block).filter(|&child| blocks.terms[child].is_none()) {
                parents[child].push(block);
                missing[block] += 1;
            }
        }
        let mut ready: Vec<_> = blocks.left().filter(|&block| missing[block] == 0).collect();
        while let Some(block) = ready.pop() {
            let args: Vec<_> = blocks.args(block).collect();
            blocks.terms[block] = Some(self.compound(heap, blocks.sample(block), &args));
            for &parent in &parents[block] {
                missing[parent] -= 1;
                ready.extend((missing[parent] == 0).then_some(parent));
            }
        }
    }

    /// Builds the blocks that are left. They refer to each other, so their addresses come first.
    fn intern_cycles(&mut self, heap: &mut Heap, blocks: &mut Blocks) {
        let mut address = heap.top();
        let left: Vec<(usize, Functor)> =
            blocks.left().map(|block| (block, heap.header(blocks.sample(block)))).collect();
        for &(block, functor) in &left {
            blocks.terms[block] = Some(Term::pack(COMPOUND, 0, address));
            address += 1 + functor.arity() as u32;
        }
        for &(block, functor) in &left {
            heap.cells.extend([functor.0].into_iter().chain(blocks.args(block)));
        }
        heap.cyclic = true;
        left.iter().filter_map(|&(block, _)| blocks.terms[block]).for_each(|it| self.add(heap, it));
    }
}

/// The distinct terms of a graph, each with its interned copy once it has one.
struct Blocks<'a> {
    graph: &'a Graph,
    partition: &'a Partition,
    members: Vec<NodeId>,
    terms: Vec<Option<Term>>,
}

impl<'a> Blocks<'a> {
    fn new(graph: &'a Graph, partition: &'a Partition) -> Self {
        let mut members = vec![NodeId(0); partition.len()];
        graph.ids().for_each(|id| members[partition.block_of(id)] = id);
        Self { graph, partition, members, terms: vec![None; partition.len()] }
    }

    fn left(&self) -> impl Iterator<Item = usize> {
        (0..self.terms.len()).filter(|&block| self.terms[block].is_none())
    }

    fn sample(&self, block: usize) -> Term {
        self.graph.node(self.members[block]).term
    }

    fn children(&self, block: usize) -> impl Iterator<Item = usize> {
        self.graph.children(self.members[block]).iter().map(|&id| self.partition.block_of(id))
    }

    fn args(&self, block: usize) -> impl Iterator<Item = Term> {
        self.children(block).filter_map(|child| self.terms[child])
    }
}
