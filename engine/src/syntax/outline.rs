//! Where a text declares its parameters, its roles and its first mover.
//!
//! This reads only tokens, so it works on a text that is half typed. The page uses it to tell when an
//! edit has touched a declaration that one of its controls overrides.

use std::ops::Range;

use super::dialect::Grammar;
use super::lexer::{Token, TokenKind};
use super::text::Text;
use crate::variable::{Player, Role};

/// What one declaration settles.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Declared {
    Parameter(String),
    Variable {
        name: String,
        role: Role,
        is_array: bool,
    },
    First(Player),
    /// A heading of an automaton that gives roles to its propositions by their numbers.
    NumberedRoles,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declaration {
    pub declared: Declared,
    /// One item of a list, such as `k = 2` in `parameter n = 3, k = 2`.
    pub span: Range<usize>,
    /// The item's tokens. Spaces and comments make no difference to these.
    pub words: Vec<String>,
}

/// The declarations of a text in Halflight's language, TLSF or HOA, in the order of the text.
pub fn outline(source: &str) -> Vec<Declaration> {
    if source.trim_start().starts_with("HOA:") {
        return of_automaton(source);
    }
    let text = Text::as_typed(source);
    let grammar = text.grammar(None);
    let (tokens, _) = text.all_tokens(grammar);
    match grammar {
        Grammar::Tlsf => of_tlsf(&tokens),
        Grammar::Plain(_) => of_statements(&tokens),
    }
}

fn of_statements(tokens: &[Token]) -> Vec<Declaration> {
    let mut declarations = Vec::new();
    let statements = tokens.chunk_by(|_, next| next.kind != TokenKind::Keyword && next.text != ";");
    for statement in statements.filter(|statement| statement[0].kind == TokenKind::Keyword) {
        let has_colon = statement.get(1).is_some_and(|token| token.text == ":");
        let body = &statement[1 + usize::from(has_colon)..];
        let role = match statement[0].text {
            "inputs" => Some(Role::Observable),
            "hidden" => Some(Role::Hidden),
            "outputs" => Some(Role::Output),
            "parameter" => None,
            "first" => {
                let player = match body.first().map(|token| token.text) {
                    Some("system") => Player::System,
                    Some("environment") => Player::Environment,
                    _ => continue,
                };
                declarations.push(declaration(Declared::First(player), statement));
                continue;
            }
            _ => continue,
        };
        declarations.extend(items(body, ",").filter_map(|item| named(item, role)));
    }
    declarations
}

fn of_tlsf(tokens: &[Token]) -> Vec<Declaration> {
    let is = |token: &Token, word: &str| !token.is_quoted && token.text.eq_ignore_ascii_case(word);
    let mut declarations = Vec::new();
    // TARGET counts only where SEMANTICS names no player.
    let first = ["SEMANTICS", "TARGET"].into_iter().find_map(|field| {
        let start = tokens.iter().position(|token| is(token, field))?;
        let rest = tokens[start + 1..].iter();
        let mut values = rest.take_while(|token| token.text != "}" && !is(token, "TARGET"));
        values.find_map(|token| {
            let players = [("Moore", Player::System), ("Mealy", Player::Environment)];
            let (_, player) = players.into_iter().find(|(word, _)| is(token, word))?;
            let word = std::slice::from_ref(token);
            Some(declaration(Declared::First(player), word))
        })
    });
    declarations.extend(first);
    for (at, pair) in tokens.windows(2).enumerate() {
        let role = match &pair[0] {
            _ if pair[1].text != "{" => continue,
            word if is(word, "INPUTS") => Some(Role::Observable),
            word if is(word, "OUTPUTS") => Some(Role::Output),
            word if is(word, "PARAMETERS") => None,
            _ => continue,
        };
        let mut blocks = tokens[at + 2..].split(|token| token.text == "}");
        for item in items(blocks.next().unwrap_or_default(), ";") {
            // The name of a type may stand before the variable's.
            let is_typed =
                role.is_some() && item.get(1).is_some_and(|it| it.kind == TokenKind::Name);
            declarations.extend(named(&item[usize::from(is_typed)..], role));
        }
    }
    declarations
}

fn of_automaton(source: &str) -> Vec<Declaration> {
    let (mut declarations, mut start) = (Vec::new(), 0);
    for line in source.split_inclusive('\n') {
        let span = start..start + line.trim_end().len();
        start += line.len();
        let declared = match line.trim().split_once(':') {
            None if line.contains("--BODY--") => break,
            Some(("controllable-AP" | "unobservable-AP", _)) => Declared::NumberedRoles,
            Some(("first-mover", player)) => Declared::First(match player.trim() {
                "system" => Player::System,
                _ => Player::Environment,
            }),
            _ => continue,
        };
        declarations.push(Declaration {
            declared,
            span,
            words: line.split_whitespace().map(String::from).collect(),
        });
    }
    declarations
}

/// Splits a list at each separator that is outside all brackets.
fn items<'t, 'a>(list: &'t [Token<'a>], separator: &str) -> impl Iterator<Item = &'t [Token<'a>]> {
    let mut depth = 0usize;
    list.split(move |token| {
        match token.text {
            _ if token.is_quoted => return false,
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0 && token.text == separator
    })
}

/// The variable that an item declares, or the parameter if there is no role.
fn named(item: &[Token], role: Option<Role>) -> Option<Declaration> {
    let name = item.first()?.text.replace("\"\"", "\"");
    let declared = match role {
        Some(role) => Declared::Variable {
            name,
            role,
            is_array: item.get(1).is_some_and(|token| token.text == "["),
        },
        None => Declared::Parameter(name),
    };
    Some(declaration(declared, item))
}

fn declaration(declared: Declared, tokens: &[Token]) -> Declaration {
    Declaration {
        declared,
        span: tokens[0].span.start..tokens[tokens.len() - 1].span.end,
        words: tokens.iter().map(|token| token.text.into()).collect(),
    }
}
