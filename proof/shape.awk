# Copies a file that `whileref translate --format coq` could have written. Of any other it names the first
# line at fault, on standard error, and fails. It reads bytes, so it needs LC_ALL=C.
#
# Such a file is a fixed text with four gaps. A gap holds only constructors, numbers, strings and brackets,
# and so no command, tactic, comment or notation. The constructors are those of src/translate/coq.

BEGIN {
  fixed("(* An L_While program, its translation into L_Ref, and the theorem that the translation is correct.")
  fixed("   whileref's `proof/check` has Coq check this file, and proof/model says what the theorem means. *)")
  fixed("From WhileRef Require Import Theorems.")

  operators = "OAdd OSub OMul ODiv ORem OLess OAtMost OGreater OAtLeast OEqual ONotEqual OAnd OOr "
  fixed("Definition program : stmt :=")
  gap(operators "EInt EBool EVar ENeg ENot EBin ECond Text Shown " \
    "SSkip SAssign SIf SWhile SDoWhile SFor SPrint SRead SAssert SAssume")
  fixed("Definition translation : term :=")
  gap(operators "TInt TBool TStr TUnit TAny TEmpty TRef TSum TRecord Some None " \
    "RInt RBool RStr RUnit RVar RLet RLetFun RLetRec RFun RApp RIf RRef RDeref RAssign RBin RNeg RNot " \
    "RLeft RRight RCase RPair RNil RCons RField RConcat RFail")
  fixed("Definition hints :=")
  gap("Hints Cell Ints Bools Either AlwaysSet MayBeUnset Integers Booleans Nothing")
  fixed("Theorem translation_is_correct :")
  gap("correct UnsetError UnsetZero VInt VBool Closed AsFunction Integer Boolean program translation")

  fixed("Proof.")
  fixed("  apply accepted_translations_are_correct with hints.")
  fixed("  vm_cast_no_check (eq_refl true).")
  fixed("Qed.")
  part = 1
}

function fixed(line) {
  lines[++parts] = line
}

function gap(names,    words, at) {
  parts++
  split(names " true false", words, " ")
  for (at in words) allowed[parts, words[at]] = 1
}

function refuse(why) {
  print "line " NR ": " why | "cat >&2"
  is_refused = 1
  exit 1
}

# A full stop ends the gap.
function check_gap(line,    is_last, words, count, at) {
  gsub(/"[^"]*"/, " ", line)
  gsub(/byte [0-9][0-9]?[0-9]?[ )]/, " ", line)
  is_last = sub(/\.$/, "", line)
  gsub(/\^\^|[][(),;]/, " ", line)
  count = split(line, words, " ")
  for (at = 1; at <= count; at++) {
    if (!((part, words[at]) in allowed) && words[at] !~ /^-?[0-9]+$/) {
      refuse("`" substr(words[at], 1, 60) "` does not belong here")
    }
  }
  if (is_last) part++
}

{
  # An editor may have added a byte order mark, and carriage returns.
  if (NR == 1) sub(/^\357\273\277/, "")
  sub(/\r$/, "")
  if (/[\001-\037\177]/) refuse("it has a control character")
  if (/^ *$/) {
    # Blank lines are kept, so that Coq's messages give the right line.
  } else if (part > parts) {
    refuse("nothing may follow `Qed.`")
  } else if (!(part in lines)) {
    check_gap($0)
  } else if ($0 == lines[part]) {
    part++
  } else {
    refuse("expected `" lines[part] "`")
  }
  print
}

END {
  if (!is_refused && part <= parts) refuse("it ends too early")
}
