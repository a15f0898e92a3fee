
using namespace System.Management.Automation
using namespace System.Management.Automation.Language

Register-ArgumentCompleter -Native -CommandName 'xgrep-index' -ScriptBlock {
    param($wordToComplete, $commandAst, $cursorPosition)

    $commandElements = $commandAst.CommandElements
    $command = @(
        'xgrep-index'
        for ($i = 1; $i -lt $commandElements.Count; $i++) {
            $element = $commandElements[$i]
            if ($element -isnot [StringConstantExpressionAst] -or
                $element.StringConstantType -ne [StringConstantType]::BareWord -or
                $element.Value.StartsWith('-') -or
                $element.Value -eq $wordToComplete) {
                continue
        }
        if ($element.Value -cin 'build status drop watch help'.Split()) { $element.Value }
    }) -join ';'

    $completions = @(switch ($command) {
        'xgrep-index' {
            [CompletionResult]::new('--generate', '--generate', [CompletionResultType]::ParameterName, 'Print the man page, or completions for a shell')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('-V', '-V ', [CompletionResultType]::ParameterName, 'Print version')
            [CompletionResult]::new('--version', '--version', [CompletionResultType]::ParameterName, 'Print version')
            [CompletionResult]::new('build', 'build', [CompletionResultType]::ParameterValue, 'Make the index of a tree, or bring it up to date')
            [CompletionResult]::new('status', 'status', [CompletionResultType]::ParameterValue, 'Say whether searches can use an index, and how much has changed')
            [CompletionResult]::new('drop', 'drop', [CompletionResultType]::ParameterValue, 'Remove the index of a tree')
            [CompletionResult]::new('watch', 'watch', [CompletionResultType]::ParameterValue, 'Build, and then keep the index fresh until stopped')
            [CompletionResult]::new('help', 'help', [CompletionResultType]::ParameterValue, 'Print this message or the help of the given subcommand(s)')
            break
        }
        'xgrep-index;build' {
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'xgrep-index;status' {
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'xgrep-index;drop' {
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'xgrep-index;watch' {
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'xgrep-index;help' {
            [CompletionResult]::new('build', 'build', [CompletionResultType]::ParameterValue, 'Make the index of a tree, or bring it up to date')
            [CompletionResult]::new('status', 'status', [CompletionResultType]::ParameterValue, 'Say whether searches can use an index, and how much has changed')
            [CompletionResult]::new('drop', 'drop', [CompletionResultType]::ParameterValue, 'Remove the index of a tree')
            [CompletionResult]::new('watch', 'watch', [CompletionResultType]::ParameterValue, 'Build, and then keep the index fresh until stopped')
            [CompletionResult]::new('help', 'help', [CompletionResultType]::ParameterValue, 'Print this message or the help of the given subcommand(s)')
            break
        }
        'xgrep-index;help;build' {
            break
        }
        'xgrep-index;help;status' {
            break
        }
        'xgrep-index;help;drop' {
            break
        }
        'xgrep-index;help;watch' {
            break
        }
        'xgrep-index;help;help' {
            break
        }
    })

    $completions.Where{ ($wordToComplete -or $_.ResultType -ne 'ParameterName') -and $_.CompletionText -like "$wordToComplete*" } |
        Sort-Object -Property ListItemText
}
