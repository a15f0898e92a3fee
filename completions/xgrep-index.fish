# Print an optspec for argparse to handle cmd's options that are independent of any subcommand.
function __fish_xgrep_index_global_optspecs
    string join \n generate= h/help V/version
end

function __fish_xgrep_index_needs_command
    # Figure out if the current invocation already has a command.
    set -l cmd (commandline -opc)
    set -e cmd[1]
    argparse -s (__fish_xgrep_index_global_optspecs) -- $cmd 2>/dev/null
    or return
    if set -q argv[1]
        # Also print the command, so this can be used to figure out what it is.
        echo $argv[1]
        return 1
    end
    return 0
end

function __fish_xgrep_index_using_subcommand
    set -l cmd (__fish_xgrep_index_needs_command)
    test -z "$cmd"
    and return 1
    contains -- $cmd[1] $argv
end

complete -c xgrep-index -n "__fish_xgrep_index_needs_command" -l generate -d 'Print the man page, or completions for a shell' -r -f -a "man\t''
complete-bash\t''
complete-zsh\t''
complete-fish\t''
complete-powershell\t''"
complete -c xgrep-index -n "__fish_xgrep_index_needs_command" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c xgrep-index -n "__fish_xgrep_index_needs_command" -s V -l version -d 'Print version'
complete -c xgrep-index -n "__fish_xgrep_index_needs_command" -f -a "build" -d 'Make the index of a tree, or bring it up to date'
complete -c xgrep-index -n "__fish_xgrep_index_needs_command" -f -a "status" -d 'Say whether searches can use an index, and how much has changed'
complete -c xgrep-index -n "__fish_xgrep_index_needs_command" -f -a "drop" -d 'Remove the index of a tree'
complete -c xgrep-index -n "__fish_xgrep_index_needs_command" -f -a "watch" -d 'Build, and then keep the index fresh until stopped'
complete -c xgrep-index -n "__fish_xgrep_index_needs_command" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
complete -c xgrep-index -n "__fish_xgrep_index_using_subcommand build" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c xgrep-index -n "__fish_xgrep_index_using_subcommand status" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c xgrep-index -n "__fish_xgrep_index_using_subcommand drop" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c xgrep-index -n "__fish_xgrep_index_using_subcommand watch" -s h -l help -d 'Print help (see more with \'--help\')'
complete -c xgrep-index -n "__fish_xgrep_index_using_subcommand help; and not __fish_seen_subcommand_from build status drop watch help" -f -a "build" -d 'Make the index of a tree, or bring it up to date'
complete -c xgrep-index -n "__fish_xgrep_index_using_subcommand help; and not __fish_seen_subcommand_from build status drop watch help" -f -a "status" -d 'Say whether searches can use an index, and how much has changed'
complete -c xgrep-index -n "__fish_xgrep_index_using_subcommand help; and not __fish_seen_subcommand_from build status drop watch help" -f -a "drop" -d 'Remove the index of a tree'
complete -c xgrep-index -n "__fish_xgrep_index_using_subcommand help; and not __fish_seen_subcommand_from build status drop watch help" -f -a "watch" -d 'Build, and then keep the index fresh until stopped'
complete -c xgrep-index -n "__fish_xgrep_index_using_subcommand help; and not __fish_seen_subcommand_from build status drop watch help" -f -a "help" -d 'Print this message or the help of the given subcommand(s)'
