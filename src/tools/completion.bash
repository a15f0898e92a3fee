# Completions of PROGRAM for bash, from `PROGRAM --generate complete-bash`.

# Sets `flags` to those of the subcommand $1, and `offer` to what its operands can be.
_PROGRAM_command() {
    case $1 in
        # COMMANDS
        *) return 1 ;;
    esac
}

# Sets `offer` to the values of the flag $2 in the subcommand $1. Fails if it takes none.
_PROGRAM_values() {
    case $1:$2 in
        # VALUES
        *) return 1 ;;
    esac
}

# If the word $2 has a flag that takes a value, sets `offer` for it, and `value` to the rest of the word.
_PROGRAM_flag() {
    local at
    case $2 in
        --*=*) _PROGRAM_values "$1" "${2%%=*}" && value=${2#*=} ;;
        --*) _PROGRAM_values "$1" "$2" && value= ;;
        -*)
            for ((at = 1; at < ${#2}; at++)); do
                _PROGRAM_values "$1" "-${2:at:1}" && value=${2:at+1} && return
            done
            return 1
            ;;
        *) return 1 ;;
    esac
}

_PROGRAM() {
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
        elif _PROGRAM_flag "$command" "$word"; then
            [[ $value || $word == *= ]] || awaited=$word
        elif [[ ! $command ]] && _PROGRAM_command "$word"; then
            command=$word
        fi
    done

    _PROGRAM_command "$command"
    if [[ $awaited ]]; then
        _PROGRAM_flag "$command" "$awaited"
        value=$current
    elif [[ $flags_ended || $current != -* ]]; then
        value=$current
    elif [[ $current != --*=* && $current != -[!-]?* ]] || ! _PROGRAM_flag "$command" "$current"; then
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

complete -o bashdefault -o default -F _PROGRAM PROGRAM
