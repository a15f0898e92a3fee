# Completions of xre for bash, from `xre --generate complete-bash`.

# Sets `flags` to those of the subcommand $1, and `offer` to what its operands can be.
_xre_command() {
    case $1 in
        '') flags='--lines -i --ignore-case --plain --alphabet --alphabet-class --max-states --generate -h --help -V --version' offer='equiv subset empty example redundant plain normal reverse derive equations trace automaton census help' ;;
        'equiv') flags='-f --file --lines -i --ignore-case --plain --alphabet --alphabet-class --max-states -h --help' offer='' ;;
        'subset') flags='-f --file --lines -i --ignore-case --plain --alphabet --alphabet-class --max-states -h --help' offer='' ;;
        'empty') flags='-f --file --lines -i --ignore-case --plain --alphabet --alphabet-class --max-states -h --help' offer='' ;;
        'example') flags='-f --file -n --count --lines -i --ignore-case --plain --alphabet --alphabet-class --max-states -h --help' offer='' ;;
        'redundant') flags='-f --file --comments --json --lines -i --ignore-case --plain --alphabet --alphabet-class --max-states -h --help' offer='' ;;
        'plain') flags='-f --file --dialect --ascii --lines -i --ignore-case --plain --alphabet --alphabet-class --max-states -h --help' offer='' ;;
        'normal') flags='-f --file --lines -i --ignore-case --plain --alphabet --alphabet-class --max-states -h --help' offer='' ;;
        'reverse') flags='-f --file --lines -i --ignore-case --plain --alphabet --alphabet-class --max-states -h --help' offer='' ;;
        'derive') flags='-f --file --partial --split-complement --lines -i --ignore-case --plain --alphabet --alphabet-class --max-states -h --help' offer='' ;;
        'equations') flags='-f --file --kind --trim --complete --quotient --split-complement --lines -i --ignore-case --plain --alphabet --alphabet-class --max-states -h --help' offer='' ;;
        'trace') flags='-f --file --lines -i --ignore-case --plain --alphabet --alphabet-class --max-states -h --help' offer='' ;;
        'automaton') flags='-f --file --kind --trim --complete --quotient --split-complement --format --lines -i --ignore-case --plain --alphabet --alphabet-class --max-states -h --help' offer='' ;;
        'census') flags='--size --letters --samples --seed --json --lines -i --ignore-case --plain --alphabet --alphabet-class --max-states -h --help' offer='' ;;
        'help') flags='' offer='equiv subset empty example redundant plain normal reverse derive equations trace automaton census help' ;;
        *) return 1 ;;
    esac
}

# Sets `offer` to the values of the flag $2 in the subcommand $1. Fails if it takes none.
_xre_values() {
    case $1:$2 in
        :--alphabet) offer='' ;;
        :--alphabet-class) offer='' ;;
        :--max-states) offer='' ;;
        :--generate) offer='man complete-bash complete-zsh complete-fish complete-powershell' ;;
        equiv:-f | equiv:--file) offer=@files ;;
        equiv:--alphabet) offer='' ;;
        equiv:--alphabet-class) offer='' ;;
        equiv:--max-states) offer='' ;;
        subset:-f | subset:--file) offer=@files ;;
        subset:--alphabet) offer='' ;;
        subset:--alphabet-class) offer='' ;;
        subset:--max-states) offer='' ;;
        empty:-f | empty:--file) offer=@files ;;
        empty:--alphabet) offer='' ;;
        empty:--alphabet-class) offer='' ;;
        empty:--max-states) offer='' ;;
        example:-f | example:--file) offer=@files ;;
        example:-n | example:--count) offer='' ;;
        example:--alphabet) offer='' ;;
        example:--alphabet-class) offer='' ;;
        example:--max-states) offer='' ;;
        redundant:-f | redundant:--file) offer=@files ;;
        redundant:--alphabet) offer='' ;;
        redundant:--alphabet-class) offer='' ;;
        redundant:--max-states) offer='' ;;
        plain:-f | plain:--file) offer=@files ;;
        plain:--dialect) offer='portable rust pcre ere' ;;
        plain:--alphabet) offer='' ;;
        plain:--alphabet-class) offer='' ;;
        plain:--max-states) offer='' ;;
        normal:-f | normal:--file) offer=@files ;;
        normal:--alphabet) offer='' ;;
        normal:--alphabet-class) offer='' ;;
        normal:--max-states) offer='' ;;
        reverse:-f | reverse:--file) offer=@files ;;
        reverse:--alphabet) offer='' ;;
        reverse:--alphabet-class) offer='' ;;
        reverse:--max-states) offer='' ;;
        derive:-f | derive:--file) offer=@files ;;
        derive:--alphabet) offer='' ;;
        derive:--alphabet-class) offer='' ;;
        derive:--max-states) offer='' ;;
        equations:-f | equations:--file) offer=@files ;;
        equations:--kind) offer='derivative minimal partial support position continuation pointed thompson' ;;
        equations:--alphabet) offer='' ;;
        equations:--alphabet-class) offer='' ;;
        equations:--max-states) offer='' ;;
        trace:-f | trace:--file) offer=@files ;;
        trace:--alphabet) offer='' ;;
        trace:--alphabet-class) offer='' ;;
        trace:--max-states) offer='' ;;
        automaton:-f | automaton:--file) offer=@files ;;
        automaton:--kind) offer='derivative minimal partial support position continuation pointed thompson' ;;
        automaton:--format) offer='table dot mermaid json' ;;
        automaton:--alphabet) offer='' ;;
        automaton:--alphabet-class) offer='' ;;
        automaton:--max-states) offer='' ;;
        census:--size) offer='' ;;
        census:--letters) offer='' ;;
        census:--samples) offer='' ;;
        census:--seed) offer='' ;;
        census:--alphabet) offer='' ;;
        census:--alphabet-class) offer='' ;;
        census:--max-states) offer='' ;;
        *) return 1 ;;
    esac
}

# If the word $2 has a flag that takes a value, sets `offer` for it, and `value` to the rest of the word.
_xre_flag() {
    local at
    case $2 in
        --*=*) _xre_values "$1" "${2%%=*}" && value=${2#*=} ;;
        --*) _xre_values "$1" "$2" && value= ;;
        -*)
            for ((at = 1; at < ${#2}; at++)); do
                _xre_values "$1" "-${2:at:1}" && value=${2:at+1} && return
            done
            return 1
            ;;
        *) return 1 ;;
    esac
}

_xre() {
    # Bash also breaks words at = and :, so join those that have no space between them.
    local IFS=$' \t\n' line=${COMP_LINE:0:COMP_POINT} words=() word space at
    for ((at = 0; at <= COMP_CWORD; at++)); do
        space=${line%%[![:space:]]*}
        line=${line:${#space}}
        word=${line:0:${#COMP_WORDS[at]}}
        line=${line:${#word}}
        if [[ $space || $at == 0 ]]; then words+=("$word"); else words[${#words[@]} - 1]+=$word; fi
    done

    local current=${words[${#words[@]} - 1]} command='' flags offer value awaited='' flags_ended=''
    for word in "${words[@]:1:${#words[@]}-2}"; do
        if [[ $awaited || $flags_ended ]]; then
            awaited=
        elif [[ $word == -- ]]; then
            flags_ended=yes
        elif _xre_flag "$command" "$word"; then
            [[ $value || $word == *= ]] || awaited=$word
        elif [[ ! $command ]] && _xre_command "$word"; then
            command=$word
        fi
    done

    _xre_command "$command"
    if [[ $awaited ]]; then
        _xre_flag "$command" "$awaited"
        value=$current
    elif [[ $flags_ended || $current != -* ]]; then
        value=$current
    elif [[ $current != --*=* && $current != -[!-]?* ]] || ! _xre_flag "$command" "$current"; then
        offer=$flags value=$current
    fi

    # With no reply, bash completes file names. Before bash 4, that cannot be turned off.
    COMPREPLY=()
    [[ $offer == @files || ($offer == @programs && $value == */*) ]] && return
    compopt +o bashdefault +o default 2>/dev/null
    case $offer in
        @directories) compopt -o dirnames 2>/dev/null; return ;;
        @programs) offer=$(compgen -c -- "$value") ;;
    esac
    value=${value#[\'\"]}
    value=${value##*,}
    # A reply replaces only $2, the part of the word after its last break.
    local head=${current%"$value"}
    for word in $offer; do
        [[ $word == "$value"* ]] && word=$head$word && COMPREPLY+=("${word:${#current}-${#2}}")
    done
    return 0
}

complete -o bashdefault -o default -F _xre xre
