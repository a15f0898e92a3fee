# Completions of xgrep-index for bash, from `xgrep-index --generate complete-bash`.

# Sets `flags` to those of the subcommand $1, and `offer` to what its operands can be.
_xgrep_index_command() {
    case $1 in
        '') flags='--generate -h --help -V --version' offer='build status drop watch help' ;;
        'build') flags='-h --help' offer=@directories ;;
        'status') flags='-h --help' offer=@directories ;;
        'drop') flags='-h --help' offer=@directories ;;
        'watch') flags='-h --help' offer=@directories ;;
        'help') flags='' offer='build status drop watch help' ;;
        *) return 1 ;;
    esac
}

# Sets `offer` to the values of the flag $2 in the subcommand $1. Fails if it takes none.
_xgrep_index_values() {
    case $1:$2 in
        :--generate) offer='man complete-bash complete-zsh complete-fish complete-powershell' ;;
        *) return 1 ;;
    esac
}

# If the word $2 has a flag that takes a value, sets `offer` for it, and `value` to the rest of the word.
_xgrep_index_flag() {
    local at
    case $2 in
        --*=*) _xgrep_index_values "$1" "${2%%=*}" && value=${2#*=} ;;
        --*) _xgrep_index_values "$1" "$2" && value= ;;
        -*)
            for ((at = 1; at < ${#2}; at++)); do
                _xgrep_index_values "$1" "-${2:at:1}" && value=${2:at+1} && return
            done
            return 1
            ;;
        *) return 1 ;;
    esac
}

_xgrep_index() {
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
        elif _xgrep_index_flag "$command" "$word"; then
            [[ $value || $word == *= ]] || awaited=$word
        elif [[ ! $command ]] && _xgrep_index_command "$word"; then
            command=$word
        fi
    done

    _xgrep_index_command "$command"
    if [[ $awaited ]]; then
        _xgrep_index_flag "$command" "$awaited"
        value=$current
    elif [[ $flags_ended || $current != -* ]]; then
        value=$current
    elif [[ $current != --*=* && $current != -[!-]?* ]] || ! _xgrep_index_flag "$command" "$current"; then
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

complete -o bashdefault -o default -F _xgrep_index xgrep-index
