# Completions of xrg for bash, from `xrg --generate complete-bash`.

# Sets `flags` to those of the subcommand $1, and `offer` to what its operands can be.
_xrg_command() {
    case $1 in
        '') flags='-e --regexp -f --file --blocks --and --not --scope --record-start --record-idle --near --plain --no-plain -P --pcre2 --no-pcre2 --engine -F --fixed-strings --no-fixed-strings -i --ignore-case -S --smart-case -s --case-sensitive -w --word-regexp -x --line-regexp -U --multiline --no-multiline --multiline-dotall --no-multiline-dotall --no-unicode --unicode --crlf --no-crlf --null-data --regex-size-limit --dfa-size-limit -v --invert-match --no-invert-match -m --max-count --max-total --no-max-total --stop-on-nonmatch -a --text --no-text --binary --no-binary -z --search-zip --no-search-zip --archives --no-archives --strip-ansi --no-strip-ansi -E --encoding --no-encoding --pre --no-pre --pre-glob -j --threads --mmap --no-mmap --no-index --in -W --function-context --no-function-context --show-function --no-show-function --diff --write --since --no-since --until --no-until --merge --no-merge --per --time-format --no-time-format --assume-sorted --no-assume-sorted -g --glob --iglob --glob-case-insensitive --no-glob-case-insensitive --include --exclude --exclude-dir -t --type -T --type-not --type-add --type-clear -. --hidden --no-hidden -u --unrestricted -L --follow --no-follow -d --max-depth --max-filesize --one-file-system --no-one-file-system --ignore-file --ignore-file-case-insensitive --no-ignore-file-case-insensitive --no-ignore --ignore --no-ignore-dot --ignore-dot --no-ignore-exclude --ignore-exclude --no-ignore-files --ignore-files --no-ignore-global --ignore-global --no-ignore-parent --ignore-parent --no-ignore-vcs --ignore-vcs --no-require-git --require-git --files-from --sort --sortr -n --line-number -N --no-line-number -H --with-filename -I --no-filename --heading --no-heading --column --no-column -b --byte-offset --no-byte-offset -o --only-matching -r --replace --which --no-which --print --no-print --excerpt --no-excerpt -A --after-context -B --before-context -C --context --passthru --context-separator --no-context-separator --field-match-separator --field-context-separator --path-separator -0 --null -M --max-columns --max-columns-preview --no-max-columns-preview --trim --no-trim --color --colors --hyperlink-format --hostname-bin -p --pretty --vimgrep --line-buffered --no-line-buffered --block-buffered --no-block-buffered -c --count --count-matches --top --include-zero --no-include-zero -l --files-with-matches --files-without-match -q --quiet --json --no-json --stats --no-stats --explain --files --type-list -h --help -V --version --generate --no-config --no-messages --messages --no-ignore-messages --ignore-messages --debug --auto-hybrid-regex --no-auto-hybrid-regex --no-pcre2-unicode --pcre2-unicode --pcre2-version --sort-files --no-sort-files --trace' offer=@files ;;
        *) return 1 ;;
    esac
}

# Sets `offer` to the values of the flag $2 in the subcommand $1. Fails if it takes none.
_xrg_values() {
    case $1:$2 in
        :-e | :--regexp) offer='' ;;
        :-f | :--file) offer=@files ;;
        :--blocks) offer=@files ;;
        :--and) offer='' ;;
        :--not) offer='' ;;
        :--scope) offer='line match paragraph function file' ;;
        :--record-start) offer='' ;;
        :--record-idle) offer='' ;;
        :--near) offer='' ;;
        :--engine) offer='default auto pcre2' ;;
        :--regex-size-limit) offer='' ;;
        :--dfa-size-limit) offer='' ;;
        :-m | :--max-count) offer='' ;;
        :--max-total) offer='' ;;
        :-E | :--encoding) offer='auto none ascii big5 euc-jp euc-kr gb18030 gbk ibm866 iso-2022-jp iso-8859-1 iso-8859-2 iso-8859-3 iso-8859-4 iso-8859-5 iso-8859-6 iso-8859-7 iso-8859-8 iso-8859-8-i iso-8859-9 iso-8859-10 iso-8859-13 iso-8859-14 iso-8859-15 iso-8859-16 koi8-r koi8-u latin1 latin2 macintosh shift_jis utf-8 utf-16 utf-16be utf-16le windows-874 windows-1250 windows-1251 windows-1252 windows-1253 windows-1254 windows-1255 windows-1256 windows-1257 windows-1258 x-mac-cyrillic' ;;
        :--pre) offer=@programs ;;
        :--pre-glob) offer='' ;;
        :-j | :--threads) offer='' ;;
        :--in) offer='code comments strings' ;;
        :--since) offer='' ;;
        :--until) offer='' ;;
        :--per) offer='' ;;
        :--time-format) offer='' ;;
        :-g | :--glob) offer='' ;;
        :--iglob) offer='' ;;
        :--include) offer='' ;;
        :--exclude) offer='' ;;
        :--exclude-dir) offer='' ;;
        :-t | :--type) offer='all ada agda aidl alire amake asciidoc asm asp ats avro awk bat batch bazel bitbake boxlang brotli buildstream bzip2 c cabal candid carp cbor ceylon cfml clojure cmake cmd cml coffeescript config container coq cpp creole crystal cs csharp cshtml csproj css csv cuda cython d dart devicetree dhall diff dita docker dockercompose dts dvc ebuild edn elisp elixir elm erb erlang fennel fidl fish flatbuffers fortran fsharp fut gap gdscript gleam gn go gprbuild gradle graphql groovy gzip h haml hare haskell hbs hs html hurl hy idris janet java jinja jl js json jsonl julia jupyter k kconfig kotlin lean less license lilypond lisp llvm lock log lua lz4 lzma m4 make mako man markdown matlab md meson minified mint mk ml mojo motoko msbuild nim nix objc objcpp ocaml org pants pascal pdf perl php pkgbuild po pod postscript prolog proto protobuf ps puppet purs py python qmake qml qrc qui r racket raku rdoc readme reasonml red rescript robot rocq rst ruby rust sass scala scdoc seed7 sh slim smarty sml solidity soy spark spec sql ssa stylus sv svelte svg swift swig systemd taskpaper tcl tex texinfo textile tf thrift toml ts twig txt typescript typoscript typst usd v vala vb vcl verilog vhdl vim vimscript vue webidl wgsl wiki xml xz yacc yaml yang z zig zsh zstd' ;;
        :-T | :--type-not) offer='all ada agda aidl alire amake asciidoc asm asp ats avro awk bat batch bazel bitbake boxlang brotli buildstream bzip2 c cabal candid carp cbor ceylon cfml clojure cmake cmd cml coffeescript config container coq cpp creole crystal cs csharp cshtml csproj css csv cuda cython d dart devicetree dhall diff dita docker dockercompose dts dvc ebuild edn elisp elixir elm erb erlang fennel fidl fish flatbuffers fortran fsharp fut gap gdscript gleam gn go gprbuild gradle graphql groovy gzip h haml hare haskell hbs hs html hurl hy idris janet java jinja jl js json jsonl julia jupyter k kconfig kotlin lean less license lilypond lisp llvm lock log lua lz4 lzma m4 make mako man markdown matlab md meson minified mint mk ml mojo motoko msbuild nim nix objc objcpp ocaml org pants pascal pdf perl php pkgbuild po pod postscript prolog proto protobuf ps puppet purs py python qmake qml qrc qui r racket raku rdoc readme reasonml red rescript robot rocq rst ruby rust sass scala scdoc seed7 sh slim smarty sml solidity soy spark spec sql ssa stylus sv svelte svg swift swig systemd taskpaper tcl tex texinfo textile tf thrift toml ts twig txt typescript typoscript typst usd v vala vb vcl verilog vhdl vim vimscript vue webidl wgsl wiki xml xz yacc yaml yang z zig zsh zstd' ;;
        :--type-add) offer='' ;;
        :--type-clear) offer='ada agda aidl alire amake asciidoc asm asp ats avro awk bat batch bazel bitbake boxlang brotli buildstream bzip2 c cabal candid carp cbor ceylon cfml clojure cmake cmd cml coffeescript config container coq cpp creole crystal cs csharp cshtml csproj css csv cuda cython d dart devicetree dhall diff dita docker dockercompose dts dvc ebuild edn elisp elixir elm erb erlang fennel fidl fish flatbuffers fortran fsharp fut gap gdscript gleam gn go gprbuild gradle graphql groovy gzip h haml hare haskell hbs hs html hurl hy idris janet java jinja jl js json jsonl julia jupyter k kconfig kotlin lean less license lilypond lisp llvm lock log lua lz4 lzma m4 make mako man markdown matlab md meson minified mint mk ml mojo motoko msbuild nim nix objc objcpp ocaml org pants pascal pdf perl php pkgbuild po pod postscript prolog proto protobuf ps puppet purs py python qmake qml qrc qui r racket raku rdoc readme reasonml red rescript robot rocq rst ruby rust sass scala scdoc seed7 sh slim smarty sml solidity soy spark spec sql ssa stylus sv svelte svg swift swig systemd taskpaper tcl tex texinfo textile tf thrift toml ts twig txt typescript typoscript typst usd v vala vb vcl verilog vhdl vim vimscript vue webidl wgsl wiki xml xz yacc yaml yang z zig zsh zstd' ;;
        :-d | :--max-depth) offer='' ;;
        :--max-filesize) offer='' ;;
        :--ignore-file) offer=@files ;;
        :--files-from) offer=@files ;;
        :--sort) offer='none path modified accessed created' ;;
        :--sortr) offer='none path modified accessed created' ;;
        :-r | :--replace) offer='' ;;
        :--print) offer='' ;;
        :--excerpt) offer='' ;;
        :-A | :--after-context) offer='' ;;
        :-B | :--before-context) offer='' ;;
        :-C | :--context) offer='' ;;
        :--context-separator) offer='' ;;
        :--field-match-separator) offer='' ;;
        :--field-context-separator) offer='' ;;
        :--path-separator) offer='' ;;
        :-M | :--max-columns) offer='' ;;
        :--color) offer='auto always ansi never' ;;
        :--colors) offer='path:fg:black line:fg:black column:fg:black match:fg:black highlight:fg:black path:fg:red line:fg:red column:fg:red match:fg:red highlight:fg:red path:fg:green line:fg:green column:fg:green match:fg:green highlight:fg:green path:fg:yellow line:fg:yellow column:fg:yellow match:fg:yellow highlight:fg:yellow path:fg:blue line:fg:blue column:fg:blue match:fg:blue highlight:fg:blue path:fg:magenta line:fg:magenta column:fg:magenta match:fg:magenta highlight:fg:magenta path:fg:cyan line:fg:cyan column:fg:cyan match:fg:cyan highlight:fg:cyan path:fg:white line:fg:white column:fg:white match:fg:white highlight:fg:white path:bg:black line:bg:black column:bg:black match:bg:black highlight:bg:black path:bg:red line:bg:red column:bg:red match:bg:red highlight:bg:red path:bg:green line:bg:green column:bg:green match:bg:green highlight:bg:green path:bg:yellow line:bg:yellow column:bg:yellow match:bg:yellow highlight:bg:yellow path:bg:blue line:bg:blue column:bg:blue match:bg:blue highlight:bg:blue path:bg:magenta line:bg:magenta column:bg:magenta match:bg:magenta highlight:bg:magenta path:bg:cyan line:bg:cyan column:bg:cyan match:bg:cyan highlight:bg:cyan path:bg:white line:bg:white column:bg:white match:bg:white highlight:bg:white path:style:bold line:style:bold column:style:bold match:style:bold highlight:style:bold path:style:italic line:style:italic column:style:italic match:style:italic highlight:style:italic path:style:underline line:style:underline column:style:underline match:style:underline highlight:style:underline path:style:intense line:style:intense column:style:intense match:style:intense highlight:style:intense path:style:nobold line:style:nobold column:style:nobold match:style:nobold highlight:style:nobold path:style:noitalic line:style:noitalic column:style:noitalic match:style:noitalic highlight:style:noitalic path:style:nounderline line:style:nounderline column:style:nounderline match:style:nounderline highlight:style:nounderline path:style:nointense line:style:nointense column:style:nointense match:style:nointense highlight:style:nointense path:none line:none column:none match:none highlight:none' ;;
        :--hyperlink-format) offer='default none cursor file grep+ kitty macvim textmate vscode vscode-insiders vscodium' ;;
        :--hostname-bin) offer=@programs ;;
        :--top) offer='all' ;;
        :--generate) offer='man complete-bash complete-zsh complete-fish complete-powershell' ;;
        *) return 1 ;;
    esac
}

# If the word $2 has a flag that takes a value, sets `offer` for it, and `value` to the rest of the word.
_xrg_flag() {
    local at
    case $2 in
        --*=*) _xrg_values "$1" "${2%%=*}" && value=${2#*=} ;;
        --*) _xrg_values "$1" "$2" && value= ;;
        -*)
            for ((at = 1; at < ${#2}; at++)); do
                _xrg_values "$1" "-${2:at:1}" && value=${2:at+1} && return
            done
            return 1
            ;;
        *) return 1 ;;
    esac
}

_xrg() {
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
        elif _xrg_flag "$command" "$word"; then
            [[ $value || $word == *= ]] || awaited=$word
        elif [[ ! $command ]] && _xrg_command "$word"; then
            command=$word
        fi
    done

    _xrg_command "$command"
    if [[ $awaited ]]; then
        _xrg_flag "$command" "$awaited"
        value=$current
    elif [[ $flags_ended || $current != -* ]]; then
        value=$current
    elif [[ $current != --*=* && $current != -[!-]?* ]] || ! _xrg_flag "$command" "$current"; then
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

complete -o bashdefault -o default -F _xrg xrg
