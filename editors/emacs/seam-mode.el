;;; seam-mode.el --- Major modes for Seam and Sage  -*- lexical-binding: t -*-

;; Version: 0.1.0
;; Package-Requires: ((emacs "28.1"))
;; SPDX-License-Identifier: MIT

;;; Commentary:

;; Highlights .seam and .sage files, and tells Eglot how to start their server.

;;; Code:

(defvar eglot-server-programs)

(defun seam--syntax-table (line-comments)
  "Make a syntax table with nesting block comments, and with LINE-COMMENTS if non-nil."
  (let ((table (make-syntax-table)))
    (dolist (operator (string-to-list "+-%&|<>="))
      (modify-syntax-entry operator "." table))
    (modify-syntax-entry ?' "_" table)
    (modify-syntax-entry ?/ (if line-comments ". 124" ". 14") table)
    (modify-syntax-entry ?* ". 23bn" table)
    (when line-comments
      (modify-syntax-entry ?\n ">" table))
    table))

(defun seam--highlight (keywords)
  "Highlight KEYWORDS, types and constants in the current buffer."
  (setq font-lock-defaults
        `(((,(regexp-opt keywords 'symbols) . font-lock-keyword-face)
           (,(regexp-opt '("true" "false") 'symbols) . font-lock-constant-face)
           ("\\_<[[:upper:]]\\(?:\\sw\\|\\s_\\)*\\|[?⋆★]" . font-lock-type-face)))))

;;;###autoload
(define-derived-mode seam-mode prog-mode "Seam"
  "Major mode for Seam programs."
  :syntax-table (seam--syntax-table t)
  (setq-local comment-start "// " indent-tabs-mode nil)
  (seam--highlight '("let" "rec" "in" "fn" "if" "then" "else" "match" "with" "end"
                     "open" "data" "extend" "import" "cast" "box" "unbox")))

;;;###autoload
(define-derived-mode seam-sage-mode prog-mode "Sage"
  "Major mode for Sage programs, which Seam also checks."
  :syntax-table (seam--syntax-table nil)
  (setq-local comment-start "/* " comment-end " */" indent-tabs-mode nil)
  (seam--highlight '("let" "rec" "in" "fn" "fun" "lambda" "if" "then" "else" "as"
                     "datatype" "of" "assume" "assumenot")))

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.seam\\'" . seam-mode))
;;;###autoload
(add-to-list 'auto-mode-alist '("\\.sage\\'" . seam-sage-mode))

(with-eval-after-load 'eglot
  (dolist (mode '(seam-mode (seam-sage-mode :language-id "sage")))
    (add-to-list 'eglot-server-programs `((,mode) "seam" "lsp" "--stdio"))))

(provide 'seam-mode)

;;; seam-mode.el ends here
