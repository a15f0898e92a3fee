# Print an optspec for argparse to handle cmd's options that are independent of any subcommand.
function __fish_xre_global_optspecs
    string join \n lines i/ignore-case plain alphabet= alphabet-class= max-states= generate= h/help V/version
end

function __fish_xre_needs_command
    # Figure out if the current invocation already has a command.
    set -l cmd (commandline -opc)
    set -e cmd[1]
    argparse -s (__fish_xre_global_optspecs) -- $cmd 2>/dev/null
    or return
    if set -q argv[1]
        # Also print the command, so this can be used to figure out what it is.
        echo $argv[1]
        return 1
    end
    return 0
end

function __fish_xre_using_subcommand
    set -l cmd (__fish_xre_needs_command)
    test -z "$cmd"
    and return 1
    contains -- $cmd[1] $argv
end

complete -c xre -n "__fish_xre_needs_command" -l alphabet -d 'Make texts of just these characters [default: all but the newline]' -r
complete -c xre -n "__fish_xre_needs_command" -l alphabet-class -d 'Make texts of just the characters of a class, such as [a-z]' -r
complete -c xre -n "__fish_xre_needs_command" -l max-states -d 'Give up past N states, or work in proportion' -r
complete -c xre -n "__fish_xre_needs_command" -l generate -d 'Print the man page, or completions for a shell' -r -f -a "man\t''
complete-bash\t''
complete-zsh\t''
complete-fish\t''
complete-powershell\t''"
complete -c xre -n "__fish_xre_needs_command" -l lines -d 'Take a pattern for the lines that xgrep selects with it'
complete -c xre -n "__fish_xre_needs_command" -s i -l ignore-case -d 'Let letters match their other cases'
complete -c xre -n "__fish_xre_needs_command" -l plain -d 'Take & and ~ as ordinary characters, as other greps do'
complete -c xre -n "__fish_xre_needs_command" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c xre -n "__fish_xre_needs_command" -s V -l version -d 'Print version'
complete -c xre -n "__fish_xre_needs_command" -f -a "equiv" -d 'Tell whether P and Q match the same texts'
complete -c xre -n "__fish_xre_needs_command" -f -a "subset" -d 'Tell whether Q matches every text that P matches'
complete -c xre -n "__fish_xre_needs_command" -f -a "empty" -d 'Tell whether P matches no text'
complete -c xre -n "__fish_xre_needs_command" -f -a "example" -d 'Print the shortest texts that P matches, one a line'
complete -c xre -n "__fish_xre_needs_command" -f -a "redundant" -d 'Name the rules of a file that another covers or that never match'
complete -c xre -n "__fish_xre_needs_command" -f -a "plain" -d 'Print an equal regex without & and ~, for other tools'
complete -c xre -n "__fish_xre_needs_command" -f -a "normal" -d 'Print P simplified, in the S-normal form that derivatives use'
complete -c xre -n "__fish_xre_needs_command" -f -a "reverse" -d 'Print a pattern for the texts of P written backwards'
complete -c xre -n "__fish_xre_needs_command" -f -a "derive" -d 'Print what is left of P after TEXT'
complete -c xre -n "__fish_xre_needs_command" -f -a "equations" -d 'Print the equations of an automaton, a state a line'
complete -c xre -n "__fish_xre_needs_command" -f -a "trace" -d 'Follow a match of TEXT one character at a time'
complete -c xre -n "__fish_xre_needs_command" -f -a "automaton" -d 'Print an automaton for P'
complete -c xre -n "__fish_xre_needs_command" -f -a "census" -d 'Measure the automata of random expressions with &'
complete -c xre -n "__fish_xre_needs_command" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c xre -n "__fish_xre_using_subcommand equiv" -s f -l file -d 'In place of a pattern, take the lines of FILE as its alternatives' -r -F
complete -c xre -n "__fish_xre_using_subcommand equiv" -l alphabet -d 'Make texts of just these characters [default: all but the newline]' -r
complete -c xre -n "__fish_xre_using_subcommand equiv" -l alphabet-class -d 'Make texts of just the characters of a class, such as [a-z]' -r
complete -c xre -n "__fish_xre_using_subcommand equiv" -l max-states -d 'Give up past N states, or work in proportion' -r
complete -c xre -n "__fish_xre_using_subcommand equiv" -l lines -d 'Take a pattern for the lines that xgrep selects with it'
complete -c xre -n "__fish_xre_using_subcommand equiv" -s i -l ignore-case -d 'Let letters match their other cases'
complete -c xre -n "__fish_xre_using_subcommand equiv" -l plain -d 'Take & and ~ as ordinary characters, as other greps do'
complete -c xre -n "__fish_xre_using_subcommand equiv" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c xre -n "__fish_xre_using_subcommand subset" -s f -l file -d 'In place of a pattern, take the lines of FILE as its alternatives' -r -F
complete -c xre -n "__fish_xre_using_subcommand subset" -l alphabet -d 'Make texts of just these characters [default: all but the newline]' -r
complete -c xre -n "__fish_xre_using_subcommand subset" -l alphabet-class -d 'Make texts of just the characters of a class, such as [a-z]' -r
complete -c xre -n "__fish_xre_using_subcommand subset" -l max-states -d 'Give up past N states, or work in proportion' -r
complete -c xre -n "__fish_xre_using_subcommand subset" -l lines -d 'Take a pattern for the lines that xgrep selects with it'
complete -c xre -n "__fish_xre_using_subcommand subset" -s i -l ignore-case -d 'Let letters match their other cases'
complete -c xre -n "__fish_xre_using_subcommand subset" -l plain -d 'Take & and ~ as ordinary characters, as other greps do'
complete -c xre -n "__fish_xre_using_subcommand subset" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c xre -n "__fish_xre_using_subcommand empty" -s f -l file -d 'In place of a pattern, take the lines of FILE as its alternatives' -r -F
complete -c xre -n "__fish_xre_using_subcommand empty" -l alphabet -d 'Make texts of just these characters [default: all but the newline]' -r
complete -c xre -n "__fish_xre_using_subcommand empty" -l alphabet-class -d 'Make texts of just the characters of a class, such as [a-z]' -r
complete -c xre -n "__fish_xre_using_subcommand empty" -l max-states -d 'Give up past N states, or work in proportion' -r
complete -c xre -n "__fish_xre_using_subcommand empty" -l lines -d 'Take a pattern for the lines that xgrep selects with it'
complete -c xre -n "__fish_xre_using_subcommand empty" -s i -l ignore-case -d 'Let letters match their other cases'
complete -c xre -n "__fish_xre_using_subcommand empty" -l plain -d 'Take & and ~ as ordinary characters, as other greps do'
complete -c xre -n "__fish_xre_using_subcommand empty" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c xre -n "__fish_xre_using_subcommand example" -s f -l file -d 'In place of a pattern, take the lines of FILE as its alternatives' -r -F
complete -c xre -n "__fish_xre_using_subcommand example" -s n -l count -d 'Print N texts' -r
complete -c xre -n "__fish_xre_using_subcommand example" -l alphabet -d 'Make texts of just these characters [default: all but the newline]' -r
complete -c xre -n "__fish_xre_using_subcommand example" -l alphabet-class -d 'Make texts of just the characters of a class, such as [a-z]' -r
complete -c xre -n "__fish_xre_using_subcommand example" -l max-states -d 'Give up past N states, or work in proportion' -r
complete -c xre -n "__fish_xre_using_subcommand example" -l lines -d 'Take a pattern for the lines that xgrep selects with it'
complete -c xre -n "__fish_xre_using_subcommand example" -s i -l ignore-case -d 'Let letters match their other cases'
complete -c xre -n "__fish_xre_using_subcommand example" -l plain -d 'Take & and ~ as ordinary characters, as other greps do'
complete -c xre -n "__fish_xre_using_subcommand example" -s h -l help -d 'Print help'
complete -c xre -n "__fish_xre_using_subcommand redundant" -s f -l file -d 'Read rules from FILE, or from standard input for -; may be repeated' -r -F
complete -c xre -n "__fish_xre_using_subcommand redundant" -l alphabet -d 'Make texts of just these characters [default: all but the newline]' -r
complete -c xre -n "__fish_xre_using_subcommand redundant" -l alphabet-class -d 'Make texts of just the characters of a class, such as [a-z]' -r
complete -c xre -n "__fish_xre_using_subcommand redundant" -l max-states -d 'Give up past N states, or work in proportion' -r
complete -c xre -n "__fish_xre_using_subcommand redundant" -l comments -d 'Skip blank lines and those that begin with #'
complete -c xre -n "__fish_xre_using_subcommand redundant" -l json -d 'Print each finding as a line of JSON'
complete -c xre -n "__fish_xre_using_subcommand redundant" -l lines -d 'Take a pattern for the lines that xgrep selects with it'
complete -c xre -n "__fish_xre_using_subcommand redundant" -s i -l ignore-case -d 'Let letters match their other cases'
complete -c xre -n "__fish_xre_using_subcommand redundant" -l plain -d 'Take & and ~ as ordinary characters, as other greps do'
complete -c xre -n "__fish_xre_using_subcommand redundant" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c xre -n "__fish_xre_using_subcommand plain" -s f -l file -d 'In place of a pattern, take the lines of FILE as its alternatives' -r -F
complete -c xre -n "__fish_xre_using_subcommand plain" -l dialect -d 'Whose names and operations to use for classes' -r -f -a "portable\t'What RE2, Go, PCRE and Rust share'
rust\t'For ripgrep and the regex crate'
pcre\t'For grep -P and rg -P'
ere\t'For grep -E'"
complete -c xre -n "__fish_xre_using_subcommand plain" -l alphabet -d 'Make texts of just these characters [default: all but the newline]' -r
complete -c xre -n "__fish_xre_using_subcommand plain" -l alphabet-class -d 'Make texts of just the characters of a class, such as [a-z]' -r
complete -c xre -n "__fish_xre_using_subcommand plain" -l max-states -d 'Give up past N states, or work in proportion' -r
complete -c xre -n "__fish_xre_using_subcommand plain" -l ascii -d 'Keep \\w, \\d, \\s, \\b and -i to ASCII, for a shorter regex'
complete -c xre -n "__fish_xre_using_subcommand plain" -l lines -d 'Take a pattern for the lines that xgrep selects with it'
complete -c xre -n "__fish_xre_using_subcommand plain" -s i -l ignore-case -d 'Let letters match their other cases'
complete -c xre -n "__fish_xre_using_subcommand plain" -l plain -d 'Take & and ~ as ordinary characters, as other greps do'
complete -c xre -n "__fish_xre_using_subcommand plain" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c xre -n "__fish_xre_using_subcommand normal" -s f -l file -d 'In place of a pattern, take the lines of FILE as its alternatives' -r -F
complete -c xre -n "__fish_xre_using_subcommand normal" -l alphabet -d 'Make texts of just these characters [default: all but the newline]' -r
complete -c xre -n "__fish_xre_using_subcommand normal" -l alphabet-class -d 'Make texts of just the characters of a class, such as [a-z]' -r
complete -c xre -n "__fish_xre_using_subcommand normal" -l max-states -d 'Give up past N states, or work in proportion' -r
complete -c xre -n "__fish_xre_using_subcommand normal" -l lines -d 'Take a pattern for the lines that xgrep selects with it'
complete -c xre -n "__fish_xre_using_subcommand normal" -s i -l ignore-case -d 'Let letters match their other cases'
complete -c xre -n "__fish_xre_using_subcommand normal" -l plain -d 'Take & and ~ as ordinary characters, as other greps do'
complete -c xre -n "__fish_xre_using_subcommand normal" -s h -l help -d 'Print help'
complete -c xre -n "__fish_xre_using_subcommand reverse" -s f -l file -d 'In place of a pattern, take the lines of FILE as its alternatives' -r -F
complete -c xre -n "__fish_xre_using_subcommand reverse" -l alphabet -d 'Make texts of just these characters [default: all but the newline]' -r
complete -c xre -n "__fish_xre_using_subcommand reverse" -l alphabet-class -d 'Make texts of just the characters of a class, such as [a-z]' -r
complete -c xre -n "__fish_xre_using_subcommand reverse" -l max-states -d 'Give up past N states, or work in proportion' -r
complete -c xre -n "__fish_xre_using_subcommand reverse" -l lines -d 'Take a pattern for the lines that xgrep selects with it'
complete -c xre -n "__fish_xre_using_subcommand reverse" -s i -l ignore-case -d 'Let letters match their other cases'
complete -c xre -n "__fish_xre_using_subcommand reverse" -l plain -d 'Take & and ~ as ordinary characters, as other greps do'
complete -c xre -n "__fish_xre_using_subcommand reverse" -s h -l help -d 'Print help'
complete -c xre -n "__fish_xre_using_subcommand derive" -s f -l file -d 'In place of a pattern, take the lines of FILE as its alternatives' -r -F
complete -c xre -n "__fish_xre_using_subcommand derive" -l alphabet -d 'Make texts of just these characters [default: all but the newline]' -r
complete -c xre -n "__fish_xre_using_subcommand derive" -l alphabet-class -d 'Make texts of just the characters of a class, such as [a-z]' -r
complete -c xre -n "__fish_xre_using_subcommand derive" -l max-states -d 'Give up past N states, or work in proportion' -r
complete -c xre -n "__fish_xre_using_subcommand derive" -l partial -d 'Print the partial derivatives, one a line'
complete -c xre -n "__fish_xre_using_subcommand derive" -l split-complement -d 'Let a ~ have several partial derivatives'
complete -c xre -n "__fish_xre_using_subcommand derive" -l lines -d 'Take a pattern for the lines that xgrep selects with it'
complete -c xre -n "__fish_xre_using_subcommand derive" -s i -l ignore-case -d 'Let letters match their other cases'
complete -c xre -n "__fish_xre_using_subcommand derive" -l plain -d 'Take & and ~ as ordinary characters, as other greps do'
complete -c xre -n "__fish_xre_using_subcommand derive" -s h -l help -d 'Print help'
complete -c xre -n "__fish_xre_using_subcommand equations" -s f -l file -d 'In place of a pattern, take the lines of FILE as its alternatives' -r -F
complete -c xre -n "__fish_xre_using_subcommand equations" -l kind -d 'The construction' -r -f -a "derivative\t'Brzozowski\'s DFA; takes &, ~ and assertions'
minimal\t'The minimal DFA; takes &, ~ and assertions'
partial\t'Antimirov\'s partial derivatives; takes & and ~'
support\t'Mirkin\'s support; takes & and ~'
position\t'Glushkov\'s positions; takes &'
continuation\t'The c-continuations of the positions; takes &'
pointed\t'The DFA of pointed expressions; takes neither & nor ~'
thompson\t'Thompson\'s NFA; takes &'"
complete -c xre -n "__fish_xre_using_subcommand equations" -l alphabet -d 'Make texts of just these characters [default: all but the newline]' -r
complete -c xre -n "__fish_xre_using_subcommand equations" -l alphabet-class -d 'Make texts of just the characters of a class, such as [a-z]' -r
complete -c xre -n "__fish_xre_using_subcommand equations" -l max-states -d 'Give up past N states, or work in proportion' -r
complete -c xre -n "__fish_xre_using_subcommand equations" -l trim -d 'Drop the states that are on no way to a match'
complete -c xre -n "__fish_xre_using_subcommand equations" -l complete -d 'Keep a DFA\'s dead state'
complete -c xre -n "__fish_xre_using_subcommand equations" -l quotient -d 'Merge equal continuations, or pointed states that read back alike'
complete -c xre -n "__fish_xre_using_subcommand equations" -l split-complement -d 'Let a ~ have several partial derivatives'
complete -c xre -n "__fish_xre_using_subcommand equations" -l lines -d 'Take a pattern for the lines that xgrep selects with it'
complete -c xre -n "__fish_xre_using_subcommand equations" -s i -l ignore-case -d 'Let letters match their other cases'
complete -c xre -n "__fish_xre_using_subcommand equations" -l plain -d 'Take & and ~ as ordinary characters, as other greps do'
complete -c xre -n "__fish_xre_using_subcommand equations" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c xre -n "__fish_xre_using_subcommand trace" -s f -l file -d 'In place of a pattern, take the lines of FILE as its alternatives' -r -F
complete -c xre -n "__fish_xre_using_subcommand trace" -l alphabet -d 'Make texts of just these characters [default: all but the newline]' -r
complete -c xre -n "__fish_xre_using_subcommand trace" -l alphabet-class -d 'Make texts of just the characters of a class, such as [a-z]' -r
complete -c xre -n "__fish_xre_using_subcommand trace" -l max-states -d 'Give up past N states, or work in proportion' -r
complete -c xre -n "__fish_xre_using_subcommand trace" -l lines -d 'Take a pattern for the lines that xgrep selects with it'
complete -c xre -n "__fish_xre_using_subcommand trace" -s i -l ignore-case -d 'Let letters match their other cases'
complete -c xre -n "__fish_xre_using_subcommand trace" -l plain -d 'Take & and ~ as ordinary characters, as other greps do'
complete -c xre -n "__fish_xre_using_subcommand trace" -s h -l help -d 'Print help'
complete -c xre -n "__fish_xre_using_subcommand automaton" -s f -l file -d 'In place of a pattern, take the lines of FILE as its alternatives' -r -F
complete -c xre -n "__fish_xre_using_subcommand automaton" -l kind -d 'The construction' -r -f -a "derivative\t'Brzozowski\'s DFA; takes &, ~ and assertions'
minimal\t'The minimal DFA; takes &, ~ and assertions'
partial\t'Antimirov\'s partial derivatives; takes & and ~'
support\t'Mirkin\'s support; takes & and ~'
position\t'Glushkov\'s positions; takes &'
continuation\t'The c-continuations of the positions; takes &'
pointed\t'The DFA of pointed expressions; takes neither & nor ~'
thompson\t'Thompson\'s NFA; takes &'"
complete -c xre -n "__fish_xre_using_subcommand automaton" -l format -d 'How to print it' -r -f -a "table\t''
dot\t''
mermaid\t''
json\t''"
complete -c xre -n "__fish_xre_using_subcommand automaton" -l alphabet -d 'Make texts of just these characters [default: all but the newline]' -r
complete -c xre -n "__fish_xre_using_subcommand automaton" -l alphabet-class -d 'Make texts of just the characters of a class, such as [a-z]' -r
complete -c xre -n "__fish_xre_using_subcommand automaton" -l max-states -d 'Give up past N states, or work in proportion' -r
complete -c xre -n "__fish_xre_using_subcommand automaton" -l trim -d 'Drop the states that are on no way to a match'
complete -c xre -n "__fish_xre_using_subcommand automaton" -l complete -d 'Keep a DFA\'s dead state'
complete -c xre -n "__fish_xre_using_subcommand automaton" -l quotient -d 'Merge equal continuations, or pointed states that read back alike'
complete -c xre -n "__fish_xre_using_subcommand automaton" -l split-complement -d 'Let a ~ have several partial derivatives'
complete -c xre -n "__fish_xre_using_subcommand automaton" -l lines -d 'Take a pattern for the lines that xgrep selects with it'
complete -c xre -n "__fish_xre_using_subcommand automaton" -s i -l ignore-case -d 'Let letters match their other cases'
complete -c xre -n "__fish_xre_using_subcommand automaton" -l plain -d 'Take & and ~ as ordinary characters, as other greps do'
complete -c xre -n "__fish_xre_using_subcommand automaton" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c xre -n "__fish_xre_using_subcommand census" -l size -d 'The number of nodes of each expression' -r
complete -c xre -n "__fish_xre_using_subcommand census" -l letters -d 'The size of the alphabet' -r
complete -c xre -n "__fish_xre_using_subcommand census" -l samples -d 'How many expressions to draw' -r
complete -c xre -n "__fish_xre_using_subcommand census" -l seed -d 'The same seed draws the same expressions' -r
complete -c xre -n "__fish_xre_using_subcommand census" -l alphabet -d 'Make texts of just these characters [default: all but the newline]' -r
complete -c xre -n "__fish_xre_using_subcommand census" -l alphabet-class -d 'Make texts of just the characters of a class, such as [a-z]' -r
complete -c xre -n "__fish_xre_using_subcommand census" -l max-states -d 'Give up past N states, or work in proportion' -r
complete -c xre -n "__fish_xre_using_subcommand census" -l json -d 'Print the row as JSON'
complete -c xre -n "__fish_xre_using_subcommand census" -l lines -d 'Take a pattern for the lines that xgrep selects with it'
complete -c xre -n "__fish_xre_using_subcommand census" -s i -l ignore-case -d 'Let letters match their other cases'
complete -c xre -n "__fish_xre_using_subcommand census" -l plain -d 'Take & and ~ as ordinary characters, as other greps do'
complete -c xre -n "__fish_xre_using_subcommand census" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c xre -n "__fish_xre_using_subcommand help; and not __fish_seen_subcommand_from equiv subset empty example redundant plain normal reverse derive equations trace automaton census help" -f -a "equiv" -d 'Tell whether P and Q match the same texts'
complete -c xre -n "__fish_xre_using_subcommand help; and not __fish_seen_subcommand_from equiv subset empty example redundant plain normal reverse derive equations trace automaton census help" -f -a "subset" -d 'Tell whether Q matches every text that P matches'
complete -c xre -n "__fish_xre_using_subcommand help; and not __fish_seen_subcommand_from equiv subset empty example redundant plain normal reverse derive equations trace automaton census help" -f -a "empty" -d 'Tell whether P matches no text'
complete -c xre -n "__fish_xre_using_subcommand help; and not __fish_seen_subcommand_from equiv subset empty example redundant plain normal reverse derive equations trace automaton census help" -f -a "example" -d 'Print the shortest texts that P matches, one a line'
complete -c xre -n "__fish_xre_using_subcommand help; and not __fish_seen_subcommand_from equiv subset empty example redundant plain normal reverse derive equations trace automaton census help" -f -a "redundant" -d 'Name the rules of a file that another covers or that never match'
complete -c xre -n "__fish_xre_using_subcommand help; and not __fish_seen_subcommand_from equiv subset empty example redundant plain normal reverse derive equations trace automaton census help" -f -a "plain" -d 'Print an equal regex without & and ~, for other tools'
complete -c xre -n "__fish_xre_using_subcommand help; and not __fish_seen_subcommand_from equiv subset empty example redundant plain normal reverse derive equations trace automaton census help" -f -a "normal" -d 'Print P simplified, in the S-normal form that derivatives use'
complete -c xre -n "__fish_xre_using_subcommand help; and not __fish_seen_subcommand_from equiv subset empty example redundant plain normal reverse derive equations trace automaton census help" -f -a "reverse" -d 'Print a pattern for the texts of P written backwards'
complete -c xre -n "__fish_xre_using_subcommand help; and not __fish_seen_subcommand_from equiv subset empty example redundant plain normal reverse derive equations trace automaton census help" -f -a "derive" -d 'Print what is left of P after TEXT'
complete -c xre -n "__fish_xre_using_subcommand help; and not __fish_seen_subcommand_from equiv subset empty example redundant plain normal reverse derive equations trace automaton census help" -f -a "equations" -d 'Print the equations of an automaton, a state a line'
complete -c xre -n "__fish_xre_using_subcommand help; and not __fish_seen_subcommand_from equiv subset empty example redundant plain normal reverse derive equations trace automaton census help" -f -a "trace" -d 'Follow a match of TEXT one character at a time'
complete -c xre -n "__fish_xre_using_subcommand help; and not __fish_seen_subcommand_from equiv subset empty example redundant plain normal reverse derive equations trace automaton census help" -f -a "automaton" -d 'Print an automaton for P'
complete -c xre -n "__fish_xre_using_subcommand help; and not __fish_seen_subcommand_from equiv subset empty example redundant plain normal reverse derive equations trace automaton census help" -f -a "census" -d 'Measure the automata of random expressions with &'
complete -c xre -n "__fish_xre_using_subcommand help; and not __fish_seen_subcommand_from equiv subset empty example redundant plain normal reverse derive equations trace automaton census help" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
