//! Graphviz's DOT ("The DOT Language"). Subgraphs are flattened, and ports are dropped. A vertex is named by
//! its id, unless that is a number and comes first with a `label` or a `name`, as igraph writes it.

mod attributes;
mod edges;
mod lexer;
mod subgraphs;
mod vertices;

use std::collections::HashMap;

use attributes::DotAttributes;
use edges::{DotEdges, EdgeState};
use lexer::{DotLexer, DotToken};
use subgraphs::{DotSubgraph, Subgraphs};
use vertices::DotVertices;

use super::SECOND_GRAPH;
use super::scanner::Scanner;
use crate::error::Result;
use crate::input::bytes::text::{Sample, Text, starts_with_word};
use crate::input::edges::emitter::{Direction, Emitter};
use crate::input::job::limits::{GROUP_EDGES, NESTING};

pub fn is_start(sample: Sample<'_>) -> bool {
    fn uncommented(mut text: &[u8]) -> &[u8] {
        loop {
            text = text.trim_ascii_start();
            let end: &[u8] = match text {
                [b'#', ..] | [b'/', b'/', ..] => b"\n",
                [b'/', b'*', ..] => b"*/",
                _ => return text,
            };
            text = memchr::memmem::find(text, end).map_or(&[], |at| &text[at + end.len()..]);
        }
    }
    fn after<'t>(text: &'t [u8], keyword: &str) -> Option<&'t [u8]> {
        let rest = text.get(keyword.len()..).filter(|_| starts_with_word(text, keyword))?;
        rest.first().is_some_and(|next| b" \t\r\n{\"/".contains(next)).then(|| uncommented(rest))
    }
    let text = uncommented(sample.text);
    let text = after(text, "strict").unwrap_or(text);
    let Some(text) = after(text, "graph").or(after(text, "digraph")) else { return false };
    let name = match text {
        [b'"', rest @ ..] => {
            (0..rest.len()).find(|&at| rest[at] == b'"' && text[at] != b'\\').map(|at| at + 2)
        }
        _ => text.iter().position(|&byte| byte == b'{' || byte.is_ascii_whitespace()),
    };
    // In `graph theory {'weight': 2}`, NetworkX has written an edge.
    let body = name.and_then(|length| uncommented(&text[length..]).strip_prefix(b"{"));
    body.is_some_and(|body| {
        !body.starts_with(b"'") && body.strip_prefix(b"}").is_none_or(|rest| rest.trim_ascii().is_empty())
    })
}

/// What stands at one end of an edge operator.
enum Operand {
    /// Not yet declared, since their labels may follow.
    Ids(Vec<Vec<u8>>),
    DotSubgraph(DotSubgraph),
}

struct DotReader<'s, 't, 'o, 'a> {
    lexer: DotLexer<'s, 't>,
    out: &'o mut Emitter<'a>,
    vertices: DotVertices<'a>,
    edges: DotEdges<'a>,
    no_attributes: DotAttributes<'a>,
    subgraphs: Subgraphs,
    /// The defaults for edges that each named subgraph has set, by its serial, for when it is opened again.
    subgraph_defaults: HashMap<usize, DotAttributes<'a>>,
    subgraph_default_bytes: usize,
    /// How many edges have had a group of vertices at an end.
    group_edges: u64,
}

pub fn read(text: &mut Text<'_>, out: &mut Emitter<'_>) -> Result<String> {
    let no_attributes = DotAttributes::none(out.job)?;
    let mut lexer = DotLexer::new(Scanner::new(text))?;
    let is_strict = lexer.eat(DotToken::Keyword("strict"))?;
    let is_directed = lexer.eat(DotToken::Keyword("digraph"))?;
    if !is_directed && !lexer.eat(DotToken::Keyword("graph"))? {
        return Err(lexer.unexpected("`graph` or `digraph`"));
    }
    if lexer.is_at_id() {
        lexer.advance()?;
    }
    let mut reader = DotReader {
        lexer,
        vertices: DotVertices::new(out.job),
        edges: DotEdges::new(out.job, is_strict, is_directed),
        out,
        no_attributes: no_attributes.clone(),
        subgraphs: Subgraphs::default(),
        subgraph_defaults: HashMap::new(),
        subgraph_default_bytes: 0,
        group_edges: 0,
    };
    reader.block(&mut no_attributes.clone(), &no_attributes)?;
    reader.lexer.eat_mark(b';')?;
    match reader.lexer.token {
        DotToken::End => {
            let nodes = reader.vertices.finish(reader.out)?;
            reader.edges.emit(&nodes, reader.out)?;
            nodes.finish(reader.out).map(|()| "Graphviz DOT".to_owned())
        }
        DotToken::Keyword("strict" | "graph" | "digraph") => Err(reader.lexer.scanner.fault(SECOND_GRAPH)),
        _ => Err(reader.lexer.scanner.fault("the graph has ended above this; check the braces")),
    }
}

impl<'a> DotReader<'_, '_, '_, 'a> {
    /// Statements in braces, which add to the block's `own` defaults for edges.
    fn block(&mut self, own: &mut DotAttributes<'a>, inherited: &DotAttributes<'a>) -> Result<()> {
        let mut defaults = own.over(inherited);
        self.lexer.expect_mark(b'{')?;
        while !self.lexer.eat_mark(b'}')? {
            self.out.line = self.lexer.scanner.text.line;
            match self.lexer.token {
                DotToken::Mark(b';') => self.lexer.advance()?,
                DotToken::Keyword(kind @ ("graph" | "node" | "edge")) => {
                    self.set_defaults(kind, own)?;
                    defaults = own.over(inherited);
                }
                _ => self.statement(&defaults)?,
            }
            self.subgraphs.end_statement();
        }
        Ok(())
    }

    /// Of the defaults for each `kind` of thing, only those for edges matter.
    fn set_defaults(&mut self, kind: &str, own: &mut DotAttributes<'a>) -> Result<()> {
        self.lexer.advance()?;
        if self.lexer.token != DotToken::Mark(b'[') {
            return Err(self.lexer.unexpected(&format!("`[` after the keyword `{kind}`")));
        }
        let attributes = self.attributes()?;
        if kind == "edge" {
            *own = attributes.over(own);
        }
        Ok(())
    }

    fn statement(&mut self, defaults: &DotAttributes<'a>) -> Result<()> {
        let first = self.operand(defaults)?;
        if self.lexer.eat_mark(b'=')? {
            return self.lexer.id().map(drop);
        }
        if !matches!(self.lexer.token, DotToken::Edge(_)) {
            return self.end_nodes(first);
        }
        // The attributes come last, so the whole chain waits for them.
        let mut places = self.members(first)?;
        let mut ends = vec![0, places.len()];
        let mut direction = Direction::Undirected;
        while let DotToken::Edge(stated) = self.lexer.token {
            self.lexer.advance()?;
            let operand = self.operand(defaults)?;
            places.extend(self.members(operand)?);
            ends.push(places.len());
            direction = stated;
            let open_chains = self.subgraphs.depth() + 1;
            self.out
                .job
                .check_held("its longest statement", open_chains * (4 * places.len() + 8 * ends.len()))?;
        }
        self.end_chain(&places, &ends, direction, defaults)
    }

    fn end_nodes(&mut self, nodes: Operand) -> Result<()> {
        let attributes = self.attributes()?;
        let Operand::Ids(ids) = nodes else { return Ok(()) };
        ids.iter().try_for_each(|id| self.mention(id, &attributes).map(drop))
    }

    /// Joins each operand of a chain to the next. `ends` cuts `places` into the operands.
    fn end_chain(
        &mut self,
        places: &[u32],
        ends: &[usize],
        direction: Direction,
        defaults: &DotAttributes<'a>,
    ) -> Result<()> {
        let own = self.attributes()?;
        let attributes = own.over(defaults);
        let state = EdgeState {
            kept: self.out.passes(attributes.weight.get_or_one())?,
            is_two_way: attributes.is_two_way == Some(true) || direction == Direction::Undirected,
            states_weight: own.weight.get().is_some(),
        };
        ends.windows(3).try_for_each(|at| self.join(&places[at[0]..at[1]], &places[at[1]..at[2]], state))
    }

    fn add_group_edges(&mut self, edges: u64) -> Result<()> {
        self.group_edges += edges;
        if self.group_edges <= GROUP_EDGES {
            return Ok(());
        }
        Err(self.out.fault(format_args!(
            "edges between subgraphs expand past the limit of {GROUP_EDGES}; write them out, as `nop` does"
        )))
    }

    fn join(&mut self, tails: &[u32], heads: &[u32], state: EdgeState) -> Result<()> {
        // Only what goes beyond an edge for each name is an expansion.
        let [rows, columns] = [tails, heads].map(|ends| ends.len() as u64);
        self.add_group_edges((rows * columns).saturating_sub(rows + columns))?;
        let mut pairs = tails.iter().flat_map(|&tail| heads.iter().map(move |&head| [tail, head]));
        pairs.try_for_each(|pair| self.edges.push(pair, state))
    }

    fn operand(&mut self, defaults: &DotAttributes<'a>) -> Result<Operand> {
        if self.lexer.eat(DotToken::Keyword("subgraph"))? || self.lexer.token == DotToken::Mark(b'{') {
            return self.subgraph(defaults);
        }
        self.ids()
    }

    fn ids(&mut self) -> Result<Operand> {
        let mut ids = Vec::new();
        let mut bytes = 0;
        loop {
            let id = self.lexer.id()?;
            bytes += id.len() + 48;
            self.out.job.check_held("its longest statement", bytes)?;
            ids.push(id);
            while self.lexer.eat_mark(b':')? {
                self.lexer.id()?;
            }
            if !self.lexer.eat_mark(b',')? {
                return Ok(Operand::Ids(ids));
            }
        }
    }

    fn subgraph(&mut self, defaults: &DotAttributes<'a>) -> Result<Operand> {
        if self.subgraphs.depth() == NESTING {
            let cause = format_args!("subgraphs nest deeper than the limit of {NESTING}; check the braces");
            return Err(self.lexer.scanner.fault(cause));
        }
        let name = self.lexer.is_at_id().then(|| self.lexer.id()).transpose()?;
        let subgraph = self.subgraphs.open(name.as_deref(), self.out.job)?;
        if !subgraph.is_reopened || self.lexer.token == DotToken::Mark(b'{') {
            let mut own =
                self.subgraph_defaults.remove(&subgraph.serial).unwrap_or_else(|| self.no_attributes.clone());
            self.block(&mut own, defaults)?;
            if name.is_some() {
                self.keep_defaults(subgraph, own)?;
            }
        }
        self.subgraphs.close(self.out.job).map(|()| Operand::DotSubgraph(subgraph))
    }

    fn keep_defaults(&mut self, subgraph: DotSubgraph, own: DotAttributes<'a>) -> Result<()> {
        if own.weight.get().is_some() || own.is_two_way.is_some() {
            self.subgraph_default_bytes += 2 * size_of_val(&own) + own.weight.get().map_or(0, <[u8]>::len);
            self.subgraph_defaults.insert(subgraph.serial, own);
        }
        self.out.job.check_held("its subgraphs", self.subgraph_default_bytes)
    }

    /// The places of an operand's vertices.
    fn members(&mut self, operand: Operand) -> Result<Vec<u32>> {
        match operand {
            Operand::Ids(ids) => {
                let none = self.no_attributes.clone();
                ids.iter().map(|id| self.mention(id, &none)).collect()
            }
            Operand::DotSubgraph(subgraph) => {
                let vertices = self.subgraphs.vertices(subgraph);
                self.add_group_edges(if subgraph.is_reopened { vertices.len() as u64 } else { 0 })?;
                Ok(vertices)
            }
        }
    }

    fn mention(&mut self, id: &[u8], attributes: &DotAttributes<'_>) -> Result<u32> {
        let place = self.vertices.mention(id, attributes, self.out)?;
        self.subgraphs.mention(place, self.out.job).map(|()| place as u32)
    }

    fn attributes(&mut self) -> Result<DotAttributes<'a>> {
        self.no_attributes.clone().read(&mut self.lexer, &self.vertices.label_attribute)
    }
}
