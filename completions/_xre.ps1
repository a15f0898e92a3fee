
using namespace System.Management.Automation
using namespace System.Management.Automation.Language

Register-ArgumentCompleter -Native -CommandName 'xre' -ScriptBlock {
    param($wordToComplete, $commandAst, $cursorPosition)

    $commandElements = $commandAst.CommandElements
    $command = @(
        'xre'
        for ($i = 1; $i -lt $commandElements.Count; $i++) {
            $element = $commandElements[$i]
            if ($element -isnot [StringConstantExpressionAst] -or
                $element.StringConstantType -ne [StringConstantType]::BareWord -or
                $element.Value.StartsWith('-') -or
                $element.Value -eq $wordToComplete) {
                continue
        }
        if ($element.Value -cin 'equiv subset empty example redundant plain normal reverse derive equations trace automaton census help'.Split()) { $element.Value }
    }) -join ';'

    $completions = @(switch ($command) {
        'xre' {
            [CompletionResult]::new('--alphabet', '--alphabet', [CompletionResultType]::ParameterName, 'Make texts of just these characters [default: all but the newline]')
            [CompletionResult]::new('--alphabet-class', '--alphabet-class', [CompletionResultType]::ParameterName, 'Make texts of just the characters of a class, such as [a-z]')
            [CompletionResult]::new('--max-states', '--max-states', [CompletionResultType]::ParameterName, 'Give up past N states, or work in proportion')
            [CompletionResult]::new('--generate', '--generate', [CompletionResultType]::ParameterName, 'Print the man page, or completions for a shell')
            [CompletionResult]::new('--lines', '--lines', [CompletionResultType]::ParameterName, 'Take a pattern for the lines that xgrep selects with it')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--ignore-case', '--ignore-case', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--plain', '--plain', [CompletionResultType]::ParameterName, 'Take & and ~ as ordinary characters, as other greps do')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('-V', '-V ', [CompletionResultType]::ParameterName, 'Print version')
            [CompletionResult]::new('--version', '--version', [CompletionResultType]::ParameterName, 'Print version')
            [CompletionResult]::new('equiv', 'equiv', [CompletionResultType]::ParameterValue, 'Tell whether P and Q match the same texts')
            [CompletionResult]::new('subset', 'subset', [CompletionResultType]::ParameterValue, 'Tell whether Q matches every text that P matches')
            [CompletionResult]::new('empty', 'empty', [CompletionResultType]::ParameterValue, 'Tell whether P matches no text')
            [CompletionResult]::new('example', 'example', [CompletionResultType]::ParameterValue, 'Print the shortest texts that P matches, one a line')
            [CompletionResult]::new('redundant', 'redundant', [CompletionResultType]::ParameterValue, 'Name the rules of a file that another covers or that never match')
            [CompletionResult]::new('plain', 'plain', [CompletionResultType]::ParameterValue, 'Print an equal regex without & and ~, for other tools')
            [CompletionResult]::new('normal', 'normal', [CompletionResultType]::ParameterValue, 'Print P simplified, in the S-normal form that derivatives use')
            [CompletionResult]::new('reverse', 'reverse', [CompletionResultType]::ParameterValue, 'Print a pattern for the texts of P written backwards')
            [CompletionResult]::new('derive', 'derive', [CompletionResultType]::ParameterValue, 'Print what is left of P after TEXT')
            [CompletionResult]::new('equations', 'equations', [CompletionResultType]::ParameterValue, 'Print the equations of an automaton, a state a line')
            [CompletionResult]::new('trace', 'trace', [CompletionResultType]::ParameterValue, 'Follow a match of TEXT one character at a time')
            [CompletionResult]::new('automaton', 'automaton', [CompletionResultType]::ParameterValue, 'Print an automaton for P')
            [CompletionResult]::new('census', 'census', [CompletionResultType]::ParameterValue, 'Measure the automata of random expressions with &')
            [CompletionResult]::new('help', 'help', [CompletionResultType]::ParameterValue, 'Print this message or the help of the given subcommand(s)')
            break
        }
        'xre;equiv' {
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'In place of a pattern, take the lines of FILE as its alternatives')
            [CompletionResult]::new('--file', '--file', [CompletionResultType]::ParameterName, 'In place of a pattern, take the lines of FILE as its alternatives')
            [CompletionResult]::new('--alphabet', '--alphabet', [CompletionResultType]::ParameterName, 'Make texts of just these characters [default: all but the newline]')
            [CompletionResult]::new('--alphabet-class', '--alphabet-class', [CompletionResultType]::ParameterName, 'Make texts of just the characters of a class, such as [a-z]')
            [CompletionResult]::new('--max-states', '--max-states', [CompletionResultType]::ParameterName, 'Give up past N states, or work in proportion')
            [CompletionResult]::new('--lines', '--lines', [CompletionResultType]::ParameterName, 'Take a pattern for the lines that xgrep selects with it')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--ignore-case', '--ignore-case', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--plain', '--plain', [CompletionResultType]::ParameterName, 'Take & and ~ as ordinary characters, as other greps do')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'xre;subset' {
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'In place of a pattern, take the lines of FILE as its alternatives')
            [CompletionResult]::new('--file', '--file', [CompletionResultType]::ParameterName, 'In place of a pattern, take the lines of FILE as its alternatives')
            [CompletionResult]::new('--alphabet', '--alphabet', [CompletionResultType]::ParameterName, 'Make texts of just these characters [default: all but the newline]')
            [CompletionResult]::new('--alphabet-class', '--alphabet-class', [CompletionResultType]::ParameterName, 'Make texts of just the characters of a class, such as [a-z]')
            [CompletionResult]::new('--max-states', '--max-states', [CompletionResultType]::ParameterName, 'Give up past N states, or work in proportion')
            [CompletionResult]::new('--lines', '--lines', [CompletionResultType]::ParameterName, 'Take a pattern for the lines that xgrep selects with it')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--ignore-case', '--ignore-case', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--plain', '--plain', [CompletionResultType]::ParameterName, 'Take & and ~ as ordinary characters, as other greps do')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'xre;empty' {
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'In place of a pattern, take the lines of FILE as its alternatives')
            [CompletionResult]::new('--file', '--file', [CompletionResultType]::ParameterName, 'In place of a pattern, take the lines of FILE as its alternatives')
            [CompletionResult]::new('--alphabet', '--alphabet', [CompletionResultType]::ParameterName, 'Make texts of just these characters [default: all but the newline]')
            [CompletionResult]::new('--alphabet-class', '--alphabet-class', [CompletionResultType]::ParameterName, 'Make texts of just the characters of a class, such as [a-z]')
            [CompletionResult]::new('--max-states', '--max-states', [CompletionResultType]::ParameterName, 'Give up past N states, or work in proportion')
            [CompletionResult]::new('--lines', '--lines', [CompletionResultType]::ParameterName, 'Take a pattern for the lines that xgrep selects with it')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--ignore-case', '--ignore-case', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--plain', '--plain', [CompletionResultType]::ParameterName, 'Take & and ~ as ordinary characters, as other greps do')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'xre;example' {
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'In place of a pattern, take the lines of FILE as its alternatives')
            [CompletionResult]::new('--file', '--file', [CompletionResultType]::ParameterName, 'In place of a pattern, take the lines of FILE as its alternatives')
            [CompletionResult]::new('-n', '-n', [CompletionResultType]::ParameterName, 'Print N texts')
            [CompletionResult]::new('--count', '--count', [CompletionResultType]::ParameterName, 'Print N texts')
            [CompletionResult]::new('--alphabet', '--alphabet', [CompletionResultType]::ParameterName, 'Make texts of just these characters [default: all but the newline]')
            [CompletionResult]::new('--alphabet-class', '--alphabet-class', [CompletionResultType]::ParameterName, 'Make texts of just the characters of a class, such as [a-z]')
            [CompletionResult]::new('--max-states', '--max-states', [CompletionResultType]::ParameterName, 'Give up past N states, or work in proportion')
            [CompletionResult]::new('--lines', '--lines', [CompletionResultType]::ParameterName, 'Take a pattern for the lines that xgrep selects with it')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--ignore-case', '--ignore-case', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--plain', '--plain', [CompletionResultType]::ParameterName, 'Take & and ~ as ordinary characters, as other greps do')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'xre;redundant' {
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'Read rules from FILE, or from standard input for -; may be repeated')
            [CompletionResult]::new('--file', '--file', [CompletionResultType]::ParameterName, 'Read rules from FILE, or from standard input for -; may be repeated')
            [CompletionResult]::new('--alphabet', '--alphabet', [CompletionResultType]::ParameterName, 'Make texts of just these characters [default: all but the newline]')
            [CompletionResult]::new('--alphabet-class', '--alphabet-class', [CompletionResultType]::ParameterName, 'Make texts of just the characters of a class, such as [a-z]')
            [CompletionResult]::new('--max-states', '--max-states', [CompletionResultType]::ParameterName, 'Give up past N states, or work in proportion')
            [CompletionResult]::new('--comments', '--comments', [CompletionResultType]::ParameterName, 'Skip blank lines and those that begin with #')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print each finding as a line of JSON')
            [CompletionResult]::new('--lines', '--lines', [CompletionResultType]::ParameterName, 'Take a pattern for the lines that xgrep selects with it')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--ignore-case', '--ignore-case', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--plain', '--plain', [CompletionResultType]::ParameterName, 'Take & and ~ as ordinary characters, as other greps do')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'xre;plain' {
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'In place of a pattern, take the lines of FILE as its alternatives')
            [CompletionResult]::new('--file', '--file', [CompletionResultType]::ParameterName, 'In place of a pattern, take the lines of FILE as its alternatives')
            [CompletionResult]::new('--dialect', '--dialect', [CompletionResultType]::ParameterName, 'Whose names and operations to use for classes')
            [CompletionResult]::new('--alphabet', '--alphabet', [CompletionResultType]::ParameterName, 'Make texts of just these characters [default: all but the newline]')
            [CompletionResult]::new('--alphabet-class', '--alphabet-class', [CompletionResultType]::ParameterName, 'Make texts of just the characters of a class, such as [a-z]')
            [CompletionResult]::new('--max-states', '--max-states', [CompletionResultType]::ParameterName, 'Give up past N states, or work in proportion')
            [CompletionResult]::new('--ascii', '--ascii', [CompletionResultType]::ParameterName, 'Keep \w, \d, \s, \b and -i to ASCII, for a shorter regex')
            [CompletionResult]::new('--lines', '--lines', [CompletionResultType]::ParameterName, 'Take a pattern for the lines that xgrep selects with it')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--ignore-case', '--ignore-case', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--plain', '--plain', [CompletionResultType]::ParameterName, 'Take & and ~ as ordinary characters, as other greps do')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'xre;normal' {
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'In place of a pattern, take the lines of FILE as its alternatives')
            [CompletionResult]::new('--file', '--file', [CompletionResultType]::ParameterName, 'In place of a pattern, take the lines of FILE as its alternatives')
            [CompletionResult]::new('--alphabet', '--alphabet', [CompletionResultType]::ParameterName, 'Make texts of just these characters [default: all but the newline]')
            [CompletionResult]::new('--alphabet-class', '--alphabet-class', [CompletionResultType]::ParameterName, 'Make texts of just the characters of a class, such as [a-z]')
            [CompletionResult]::new('--max-states', '--max-states', [CompletionResultType]::ParameterName, 'Give up past N states, or work in proportion')
            [CompletionResult]::new('--lines', '--lines', [CompletionResultType]::ParameterName, 'Take a pattern for the lines that xgrep selects with it')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--ignore-case', '--ignore-case', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--plain', '--plain', [CompletionResultType]::ParameterName, 'Take & and ~ as ordinary characters, as other greps do')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'xre;reverse' {
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'In place of a pattern, take the lines of FILE as its alternatives')
            [CompletionResult]::new('--file', '--file', [CompletionResultType]::ParameterName, 'In place of a pattern, take the lines of FILE as its alternatives')
            [CompletionResult]::new('--alphabet', '--alphabet', [CompletionResultType]::ParameterName, 'Make texts of just these characters [default: all but the newline]')
            [CompletionResult]::new('--alphabet-class', '--alphabet-class', [CompletionResultType]::ParameterName, 'Make texts of just the characters of a class, such as [a-z]')
            [CompletionResult]::new('--max-states', '--max-states', [CompletionResultType]::ParameterName, 'Give up past N states, or work in proportion')
            [CompletionResult]::new('--lines', '--lines', [CompletionResultType]::ParameterName, 'Take a pattern for the lines that xgrep selects with it')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--ignore-case', '--ignore-case', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--plain', '--plain', [CompletionResultType]::ParameterName, 'Take & and ~ as ordinary characters, as other greps do')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'xre;derive' {
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'In place of a pattern, take the lines of FILE as its alternatives')
            [CompletionResult]::new('--file', '--file', [CompletionResultType]::ParameterName, 'In place of a pattern, take the lines of FILE as its alternatives')
            [CompletionResult]::new('--alphabet', '--alphabet', [CompletionResultType]::ParameterName, 'Make texts of just these characters [default: all but the newline]')
            [CompletionResult]::new('--alphabet-class', '--alphabet-class', [CompletionResultType]::ParameterName, 'Make texts of just the characters of a class, such as [a-z]')
            [CompletionResult]::new('--max-states', '--max-states', [CompletionResultType]::ParameterName, 'Give up past N states, or work in proportion')
            [CompletionResult]::new('--partial', '--partial', [CompletionResultType]::ParameterName, 'Print the partial derivatives, one a line')
            [CompletionResult]::new('--split-complement', '--split-complement', [CompletionResultType]::ParameterName, 'Let a ~ have several partial derivatives')
            [CompletionResult]::new('--lines', '--lines', [CompletionResultType]::ParameterName, 'Take a pattern for the lines that xgrep selects with it')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--ignore-case', '--ignore-case', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--plain', '--plain', [CompletionResultType]::ParameterName, 'Take & and ~ as ordinary characters, as other greps do')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'xre;equations' {
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'In place of a pattern, take the lines of FILE as its alternatives')
            [CompletionResult]::new('--file', '--file', [CompletionResultType]::ParameterName, 'In place of a pattern, take the lines of FILE as its alternatives')
            [CompletionResult]::new('--kind', '--kind', [CompletionResultType]::ParameterName, 'The construction')
            [CompletionResult]::new('--alphabet', '--alphabet', [CompletionResultType]::ParameterName, 'Make texts of just these characters [default: all but the newline]')
            [CompletionResult]::new('--alphabet-class', '--alphabet-class', [CompletionResultType]::ParameterName, 'Make texts of just the characters of a class, such as [a-z]')
            [CompletionResult]::new('--max-states', '--max-states', [CompletionResultType]::ParameterName, 'Give up past N states, or work in proportion')
            [CompletionResult]::new('--trim', '--trim', [CompletionResultType]::ParameterName, 'Drop the states that are on no way to a match')
            [CompletionResult]::new('--complete', '--complete', [CompletionResultType]::ParameterName, 'Keep a DFA''s dead state')
            [CompletionResult]::new('--quotient', '--quotient', [CompletionResultType]::ParameterName, 'Merge equal continuations, or pointed states that read back alike')
            [CompletionResult]::new('--split-complement', '--split-complement', [CompletionResultType]::ParameterName, 'Let a ~ have several partial derivatives')
            [CompletionResult]::new('--lines', '--lines', [CompletionResultType]::ParameterName, 'Take a pattern for the lines that xgrep selects with it')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--ignore-case', '--ignore-case', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--plain', '--plain', [CompletionResultType]::ParameterName, 'Take & and ~ as ordinary characters, as other greps do')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'xre;trace' {
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'In place of a pattern, take the lines of FILE as its alternatives')
            [CompletionResult]::new('--file', '--file', [CompletionResultType]::ParameterName, 'In place of a pattern, take the lines of FILE as its alternatives')
            [CompletionResult]::new('--alphabet', '--alphabet', [CompletionResultType]::ParameterName, 'Make texts of just these characters [default: all but the newline]')
            [CompletionResult]::new('--alphabet-class', '--alphabet-class', [CompletionResultType]::ParameterName, 'Make texts of just the characters of a class, such as [a-z]')
            [CompletionResult]::new('--max-states', '--max-states', [CompletionResultType]::ParameterName, 'Give up past N states, or work in proportion')
            [CompletionResult]::new('--lines', '--lines', [CompletionResultType]::ParameterName, 'Take a pattern for the lines that xgrep selects with it')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--ignore-case', '--ignore-case', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--plain', '--plain', [CompletionResultType]::ParameterName, 'Take & and ~ as ordinary characters, as other greps do')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help')
            break
        }
        'xre;automaton' {
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'In place of a pattern, take the lines of FILE as its alternatives')
            [CompletionResult]::new('--file', '--file', [CompletionResultType]::ParameterName, 'In place of a pattern, take the lines of FILE as its alternatives')
            [CompletionResult]::new('--kind', '--kind', [CompletionResultType]::ParameterName, 'The construction')
            [CompletionResult]::new('--format', '--format', [CompletionResultType]::ParameterName, 'How to print it')
            [CompletionResult]::new('--alphabet', '--alphabet', [CompletionResultType]::ParameterName, 'Make texts of just these characters [default: all but the newline]')
            [CompletionResult]::new('--alphabet-class', '--alphabet-class', [CompletionResultType]::ParameterName, 'Make texts of just the characters of a class, such as [a-z]')
            [CompletionResult]::new('--max-states', '--max-states', [CompletionResultType]::ParameterName, 'Give up past N states, or work in proportion')
            [CompletionResult]::new('--trim', '--trim', [CompletionResultType]::ParameterName, 'Drop the states that are on no way to a match')
            [CompletionResult]::new('--complete', '--complete', [CompletionResultType]::ParameterName, 'Keep a DFA''s dead state')
            [CompletionResult]::new('--quotient', '--quotient', [CompletionResultType]::ParameterName, 'Merge equal continuations, or pointed states that read back alike')
            [CompletionResult]::new('--split-complement', '--split-complement', [CompletionResultType]::ParameterName, 'Let a ~ have several partial derivatives')
            [CompletionResult]::new('--lines', '--lines', [CompletionResultType]::ParameterName, 'Take a pattern for the lines that xgrep selects with it')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--ignore-case', '--ignore-case', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--plain', '--plain', [CompletionResultType]::ParameterName, 'Take & and ~ as ordinary characters, as other greps do')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'xre;census' {
            [CompletionResult]::new('--size', '--size', [CompletionResultType]::ParameterName, 'The number of nodes of each expression')
            [CompletionResult]::new('--letters', '--letters', [CompletionResultType]::ParameterName, 'The size of the alphabet')
            [CompletionResult]::new('--samples', '--samples', [CompletionResultType]::ParameterName, 'How many expressions to draw')
            [CompletionResult]::new('--seed', '--seed', [CompletionResultType]::ParameterName, 'The same seed draws the same expressions')
            [CompletionResult]::new('--alphabet', '--alphabet', [CompletionResultType]::ParameterName, 'Make texts of just these characters [default: all but the newline]')
            [CompletionResult]::new('--alphabet-class', '--alphabet-class', [CompletionResultType]::ParameterName, 'Make texts of just the characters of a class, such as [a-z]')
            [CompletionResult]::new('--max-states', '--max-states', [CompletionResultType]::ParameterName, 'Give up past N states, or work in proportion')
            [CompletionResult]::new('--json', '--json', [CompletionResultType]::ParameterName, 'Print the row as JSON')
            [CompletionResult]::new('--lines', '--lines', [CompletionResultType]::ParameterName, 'Take a pattern for the lines that xgrep selects with it')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--ignore-case', '--ignore-case', [CompletionResultType]::ParameterName, 'Let letters match their other cases')
            [CompletionResult]::new('--plain', '--plain', [CompletionResultType]::ParameterName, 'Take & and ~ as ordinary characters, as other greps do')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print help (see more with ''--help'')')
            break
        }
        'xre;help' {
            [CompletionResult]::new('equiv', 'equiv', [CompletionResultType]::ParameterValue, 'Tell whether P and Q match the same texts')
            [CompletionResult]::new('subset', 'subset', [CompletionResultType]::ParameterValue, 'Tell whether Q matches every text that P matches')
            [CompletionResult]::new('empty', 'empty', [CompletionResultType]::ParameterValue, 'Tell whether P matches no text')
            [CompletionResult]::new('example', 'example', [CompletionResultType]::ParameterValue, 'Print the shortest texts that P matches, one a line')
            [CompletionResult]::new('redundant', 'redundant', [CompletionResultType]::ParameterValue, 'Name the rules of a file that another covers or that never match')
            [CompletionResult]::new('plain', 'plain', [CompletionResultType]::ParameterValue, 'Print an equal regex without & and ~, for other tools')
            [CompletionResult]::new('normal', 'normal', [CompletionResultType]::ParameterValue, 'Print P simplified, in the S-normal form that derivatives use')
            [CompletionResult]::new('reverse', 'reverse', [CompletionResultType]::ParameterValue, 'Print a pattern for the texts of P written backwards')
            [CompletionResult]::new('derive', 'derive', [CompletionResultType]::ParameterValue, 'Print what is left of P after TEXT')
            [CompletionResult]::new('equations', 'equations', [CompletionResultType]::ParameterValue, 'Print the equations of an automaton, a state a line')
            [CompletionResult]::new('trace', 'trace', [CompletionResultType]::ParameterValue, 'Follow a match of TEXT one character at a time')
            [CompletionResult]::new('automaton', 'automaton', [CompletionResultType]::ParameterValue, 'Print an automaton for P')
            [CompletionResult]::new('census', 'census', [CompletionResultType]::ParameterValue, 'Measure the automata of random expressions with &')
            [CompletionResult]::new('help', 'help', [CompletionResultType]::ParameterValue, 'Print this message or the help of the given subcommand(s)')
            break
        }
        'xre;help;equiv' {
            break
        }
        'xre;help;subset' {
            break
        }
        'xre;help;empty' {
            break
        }
        'xre;help;example' {
            break
        }
        'xre;help;redundant' {
            break
        }
        'xre;help;plain' {
            break
        }
        'xre;help;normal' {
            break
        }
        'xre;help;reverse' {
            break
        }
        'xre;help;derive' {
            break
        }
        'xre;help;equations' {
            break
        }
        'xre;help;trace' {
            break
        }
        'xre;help;automaton' {
            break
        }
        'xre;help;census' {
            break
        }
        'xre;help;help' {
            break
        }
    })

    $completions.Where{ ($wordToComplete -or $_.ResultType -ne 'ParameterName') -and $_.CompletionText -like "$wordToComplete*" } |
        Sort-Object -Property ListItemText
}
