//! What the editor can do, and what the server offers it.

use seam_report::lines::Unit;
use serde::Serialize;
use serde_json::json;
use tower_lsp::lsp_types::*;

use super::handlers::{actions, commands, completion, rename, tokens, typing};
use super::markup::Markup;

/// What the editor said of itself in `initialize`.
pub(super) struct Editor {
    pub(super) unit: Unit,
    /// It asks for diagnostics, and can be told to ask again. Any other editor gets them pushed.
    pub(super) pulls_diagnostics: bool,
    /// It knows how to ask for them, and may do so though they are not offered.
    pub(super) may_pull: bool,
    pub(super) shows_progress: bool,
    pub(super) watches_files: bool,
    pub(super) offers_settings: bool,
    pub(super) checks_versions: bool,
    pub(super) nests_symbols: bool,
    /// It asks for the edit of a code action only when that is chosen.
    pub(super) resolves_actions: bool,
    /// It asks for the edits of a hint only when they are needed.
    pub(super) resolves_hints: bool,
    pub(super) takes_label_offsets: bool,
    /// It takes code actions that hold an edit, and not only commands.
    pub(super) takes_actions: bool,
    prepares_rename: bool,
    pub(super) document_symbol_kinds: Kinds,
    pub(super) workspace_symbol_kinds: Kinds,
    pub(super) completion_kinds: Kinds,
    pub(super) markup: Markups,
    pub(super) refreshes: Refreshes,
    /// It has the command `seam.run`.
    pub(super) has_commands: bool,
    /// It opens `seam-library:` and `seam-explain:` documents.
    pub(super) has_schemes: bool,
    pub(super) options: serde_json::Value,
}

/// The kinds of symbol or of completion that an editor knows, by their numbers.
pub(super) struct Kinds(Vec<serde_json::Value>);

impl Kinds {
    /// An editor that lists none knows those of the protocol's first version.
    fn new(declared: &serde_json::Value) -> Kinds {
        let first_version = || (1..=18).map(Into::into).collect();
        Kinds(declared["valueSet"].as_array().cloned().unwrap_or_else(first_version))
    }

    /// The first of the `choices` that the editor knows.
    pub(super) fn first<K: Copy + Serialize>(&self, choices: &[K]) -> Option<K> {
        choices.iter().copied().find(|kind| self.0.contains(&json!(kind)))
    }
}

pub(super) struct Markups {
    /// Also for the tooltips of hints, about which an editor has no way to say.
    pub(super) hover: Markup,
    pub(super) completion: Markup,
    pub(super) signature: Markup,
}

/// What the editor can be told to ask for again.
pub(super) struct Refreshes {
    pub(super) diagnostics: bool,
    pub(super) hints: bool,
    pub(super) lenses: bool,
    pub(super) tokens: bool,
    /// And the summary. Only our own extension asks for these.
    pub(super) marks: bool,
}

impl Editor {
    pub(super) fn new(params: &InitializeParams) -> Editor {
        let said = json!(params.capabilities);
        let can = |pointer: &str| said.pointer(pointer) == Some(&json!(true));
        let refreshes = |feature: &str| can(&format!("/workspace/{feature}/refreshSupport"));
        let encodings = said["general"]["positionEncodings"].as_array();
        let has_utf8 = encodings.is_some_and(|offered| offered.contains(&json!("utf-8")));
        let features = &said["textDocument"];
        let resolved = |feature: &str| features[feature]["resolveSupport"]["properties"].as_array();
        let resolves =
            |feature, part: &str| resolved(feature).is_some_and(|all| all.contains(&json!(part)));
        let documented = |item: &serde_json::Value| Markup::preferred(&item["documentationFormat"]);
        let may_pull = features["diagnostic"].is_object();
        let options = params.initialization_options.clone().unwrap_or_default();
        Editor {
            unit: if has_utf8 { Unit::Utf8 } else { Unit::Utf16 },
            pulls_diagnostics: may_pull && refreshes("diagnostic"),
            may_pull,
            shows_progress: can("/window/workDoneProgress"),
            watches_files: can("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            offers_settings: can("/workspace/configuration"),
            checks_versions: can("/workspace/workspaceEdit/documentChanges"),
            resolves_actions: resolves("codeAction", "edit"),
            resolves_hints: resolves("inlayHint", "textEdits"),
            nests_symbols: can("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            takes_label_offsets: can(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            takes_actions: features["codeAction"]["codeActionLiteralSupport"].is_object()
                || resolved("codeAction").is_some(),
            prepares_rename: can("/textDocument/rename/prepareSupport"),
            document_symbol_kinds: Kinds::new(&features["documentSymbol"]["symbolKind"]),
            workspace_symbol_kinds: Kinds::new(&said["workspace"]["symbol"]["symbolKind"]),
            completion_kinds: Kinds::new(&features["completion"]["completionItemKind"]),
            markup: Markups {
                hover: Markup::preferred(&features["hover"]["contentFormat"]),
                completion: documented(&features["completion"]["completionItem"]),
                signature: documented(&features["signatureHelp"]["signatureInformation"]),
            },
            refreshes: Refreshes {
                diagnostics: refreshes("diagnostic"),
                hints: refreshes("inlayHint"),
                lenses: refreshes("codeLens"),
                tokens: refreshes("semanticTokens"),
                marks: options["clientCommands"] == true && refreshes("diagnostic"),
            },
            has_commands: options["clientCommands"] == true,
            has_schemes: options["libraryScheme"] == true,
            options,
        }
    }
}

pub(super) fn offered(editor: &Editor) -> ServerCapabilities {
    let diagnostics = DiagnosticOptions { inter_file_dependencies: true, ..Default::default() };
    ServerCapabilities {
        position_encoding: Some(match editor.unit {
            Unit::Utf8 => PositionEncodingKind::UTF8,
            _ => PositionEncodingKind::UTF16,
        }),
        text_document_sync: Some(TextDocumentSyncCapability::Options(TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            ..Default::default()
        })),
        diagnostic_provider: (editor.pulls_diagnostics)
            .then_some(DiagnosticServerCapabilities::Options(diagnostics)),
        inlay_hint_provider: Some(OneOf::Right(InlayHintServerCapabilities::Options(
            InlayHintOptions { resolve_provider: Some(true), ..Default::default() },
        ))),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(true) }),
        document_formatting_provider: Some(OneOf::Left(true)),
        document_on_type_formatting_provider: Some(typing::options()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        type_definition_provider: Some(true.into()),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        call_hierarchy_provider: Some(true.into()),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        signature_help_provider: Some(completion::signature_options()),
        completion_provider: Some(completion::options()),
        semantic_tokens_provider: Some(tokens::options().into()),
        rename_provider: Some(if editor.prepares_rename {
            OneOf::Right(rename::options())
        } else {
            OneOf::Left(true)
        }),
        code_action_provider: Some(if editor.takes_actions {
            actions::options().into()
        } else {
            true.into()
        }),
        execute_command_provider: (!editor.takes_actions).then(commands::options),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(WorkspaceFoldersServerCapabilities {
                supported: Some(true),
                change_notifications: Some(OneOf::Left(true)),
            }),
            file_operations: Some(WorkspaceFileOperationsServerCapabilities {
                did_create: Some(sources_and_folders()),
                will_rename: Some(sources_and_folders()),
                did_rename: Some(sources_and_folders()),
                did_delete: Some(sources_and_folders()),
                ..Default::default()
            }),
        }),
        ..Default::default()
    }
}

const SOURCES: &str = "**/*.{seam,sage}";

fn sources_and_folders() -> FileOperationRegistrationOptions {
    let filter = |glob: &str, kind| FileOperationFilter {
        scheme: Some("file".into()),
        pattern: FileOperationPattern { glob: glob.into(), matches: Some(kind), options: None },
    };
    let file = FileOperationPatternKind::File;
    let folder = FileOperationPatternKind::Folder;
    FileOperationRegistrationOptions { filters: vec![filter(SOURCES, file), filter("**", folder)] }
}

pub(super) fn file_watchers() -> Registration {
    let watchers = [SOURCES, "**/seam.toml", "**/.gitignore", "**/.seam/counterexamples.jsonl"]
        .map(|glob| json!({"globPattern": glob}));
    Registration {
        id: "files".into(),
        method: "workspace/didChangeWatchedFiles".into(),
        register_options: Some(json!({"watchers": watchers})),
    }
}
