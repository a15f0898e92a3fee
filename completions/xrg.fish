complete -c xrg -s e -l regexp -d 'Search for PATTERN; repeat for alternatives' -r -f
complete -c xrg -s f -l file -d 'Search for the patterns in FILE, one a line' -r -F
complete -c xrg -l blocks -d 'Search for the IP addresses and CIDR blocks in FILE' -r -F
complete -c xrg -l and -d 'Require PATTERN too, on the same line' -r -f
complete -c xrg -l not -d 'Require that the line lacks PATTERN' -r -f
complete -c xrg -l scope -d 'Apply & and ~ to a function, paragraph or file, not a line' -r -f -a "line\t''
match\t''
paragraph\t''
function\t''
file\t''"
complete -c xrg -l record-start -d 'Select whole records, each from a line with PATTERN' -r -f
complete -c xrg -l record-idle -d 'End a record or paragraph when a stream pauses for MS ms' -r -f
complete -c xrg -l near -d 'Let the sides of & match up to NUM lines apart, or BEFORE:AFTER' -r -f
complete -c xrg -l engine -d 'Choose the syntax: pcre2 is -P, auto is -P only if needed' -r -f -a "default\t''
auto\t''
pcre2\t''"
complete -c xrg -l regex-size-limit -d 'Refuse a pattern that compiles to more than SIZE' -r -f
complete -c xrg -l dfa-size-limit -d 'Give each thread SIZE for all its automata' -r -f
complete -c xrg -s m -l max-count -d 'Leave each file after NUM selected lines' -r -f
complete -c xrg -l max-total -d 'Print only the first NUM selected lines of the whole search' -r -f
complete -c xrg -s E -l encoding -d 'Read files as ENCODING' -r -f
complete -c xrg -l pre -d 'Search the output of COMMAND FILE for each file' -r -f -a "(__fish_complete_command)"
complete -c xrg -l pre-glob -d 'Use --pre only on files that match GLOB' -r -f
complete -c xrg -s j -l threads -d 'Use NUM threads' -r -f
complete -c xrg -l in -d 'Match only in code, comments or strings, or in several with commas' -r -f -a "code\t''
comments\t''
strings\t''"
complete -c xrg -l since -d 'Search only the log entries from TIME on: 1h, 10:00, a date' -r -f
complete -c xrg -l until -d 'Search only the log entries up to TIME, all of it included' -r -f
complete -c xrg -l per -d 'Print the number of selected lines in each SPAN, such as 5m' -r -f
complete -c xrg -l time-format -d 'Read timestamps by a strftime FORMAT, such as \'%y%m%d %H%M%S\'' -r -f
complete -c xrg -s g -l glob -d 'Search only files that match GLOB, or with !GLOB skip them' -r -f
complete -c xrg -l iglob -d 'Like -g, without regard to case' -r -f
complete -c xrg -l include -d 'Search only files that match GLOB, named ones too' -r -f
complete -c xrg -l exclude -d 'Skip files that match GLOB, named ones too' -r -f
complete -c xrg -l exclude-dir -d 'Skip directories that match GLOB, named ones too' -r -f
complete -c xrg -s t -l type -d 'Search only files of TYPE, such as rust or py' -r -f
complete -c xrg -s T -l type-not -d 'Skip files of TYPE' -r -f
complete -c xrg -l type-add -d 'Add GLOB to a type, for this run' -r -f
complete -c xrg -l type-clear -d 'Forget the globs of TYPE, for this run' -r -f
complete -c xrg -s d -l max-depth -d 'Descend at most NUM levels' -r -f
complete -c xrg -l max-filesize -d 'Skip files in directories that are larger than SIZE' -r -f
complete -c xrg -l ignore-file -d 'Obey the rules in FILE too' -r -F
complete -c xrg -l files-from -d 'Search the paths that FILE lists, or standard input for -' -r -F
complete -c xrg -l sort -d 'Print files in ascending order of KEY' -r -f -a "none\t''
path\t''
modified\t''
accessed\t''
created\t''"
complete -c xrg -l sortr -d 'Print files in descending order of KEY' -r -f -a "none\t''
path\t''
modified\t''
accessed\t''
created\t''"
complete -c xrg -s r -l replace -d 'Print TEXT in place of each match' -r -f
complete -c xrg -l print -d 'Print these fields of each line in its place, as in level,req.path' -r -f
complete -c xrg -l excerpt -d 'Print only the matches of a line, with NUM characters on either side' -r -f
complete -c xrg -s A -l after-context -d 'Show NUM lines after each selected line' -r -f
complete -c xrg -s B -l before-context -d 'Show NUM lines before each selected line' -r -f
complete -c xrg -s C -l context -d 'Show NUM lines on both sides' -r -f
complete -c xrg -l context-separator -d 'Put TEXT between stretches of context, not --' -r -f
complete -c xrg -l field-match-separator -d 'Put TEXT after the fields of a selected line, not :' -r -f
complete -c xrg -l field-context-separator -d 'Put TEXT after the fields of context, not -' -r -f
complete -c xrg -l path-separator -d 'Put BYTE between the parts of a path' -r -f
complete -c xrg -s M -l max-columns -d 'Leave out lines longer than NUM bytes' -r -f
complete -c xrg -l color -d 'Use colour: auto, always or never' -r -f -a "auto\t''
always\t''
ansi\t''
never\t''"
complete -c xrg -l colors -d 'Change a colour, as in match:fg:blue' -r -f
complete -c xrg -l hyperlink-format -d 'Make file names links, when there is colour' -r -f
complete -c xrg -l hostname-bin -d 'Take {host} for links from the output of COMMAND' -r -f -a "(__fish_complete_command)"
complete -c xrg -l top -d 'Print the NUM most frequent matches, or all, with their counts' -r -f
complete -c xrg -l generate -d 'Write the man page or a shell\'s completions' -r -f -a "man\t''
complete-bash\t''
complete-zsh\t''
complete-fish\t''
complete-powershell\t''"
complete -c xrg -l plain -d 'Read & and ~ as ordinary characters'
complete -c xrg -l no-plain -d 'The opposite of --plain'
complete -c xrg -s P -l pcre2 -d 'Read patterns in PCRE2\'s syntax, with back-references'
complete -c xrg -l no-pcre2 -d 'The opposite of --pcre2'
complete -c xrg -s F -l fixed-strings -d 'Read patterns as literal text'
complete -c xrg -l no-fixed-strings -d 'The opposite of --fixed-strings'
complete -c xrg -s i -l ignore-case -d 'Match without regard to case'
complete -c xrg -s S -l smart-case -d 'Ignore case unless a pattern has a capital'
complete -c xrg -s s -l case-sensitive -d 'Match case exactly (the default)'
complete -c xrg -s w -l word-regexp -d 'Match only whole words, on each side of & too'
complete -c xrg -s x -l line-regexp -d 'Match only whole lines'
complete -c xrg -s U -l multiline -d 'Let a match cross lines'
complete -c xrg -l no-multiline -d 'The opposite of --multiline'
complete -c xrg -l multiline-dotall -d 'Under -U, let . match a newline'
complete -c xrg -l no-multiline-dotall -d 'The opposite of --multiline-dotall'
complete -c xrg -l no-unicode -d 'Match bytes, with ASCII classes and case'
complete -c xrg -l unicode -d 'The opposite of --no-unicode'
complete -c xrg -l crlf -d 'Treat \\r as a line end, and end added lines with \\r\\n'
complete -c xrg -l no-crlf -d 'The opposite of --crlf'
complete -c xrg -l null-data -d 'End lines with NUL, not newline'
complete -c xrg -s v -l invert-match -d 'Select the other lines; inverts --and and --not too'
complete -c xrg -l no-invert-match -d 'The opposite of --invert-match'
complete -c xrg -l no-max-total -d 'The opposite of --max-total'
complete -c xrg -l stop-on-nonmatch -d 'Leave each file where its first run of selected lines ends'
complete -c xrg -s a -l text -d 'Search binary files as text'
complete -c xrg -l no-text -d 'The opposite of --text'
complete -c xrg -l binary -d 'Say which binary files in directories match'
complete -c xrg -l no-binary -d 'The opposite of --binary'
complete -c xrg -s z -l search-zip -d 'Search inside compressed files'
complete -c xrg -l no-search-zip -d 'The opposite of --search-zip'
complete -c xrg -l archives -d 'Search the members of tar and zip files too'
complete -c xrg -l no-archives -d 'The opposite of --archives'
complete -c xrg -l strip-ansi -d 'Remove colour codes and other escape sequences before searching'
complete -c xrg -l no-strip-ansi -d 'The opposite of --strip-ansi'
complete -c xrg -l no-encoding -d 'The opposite of --encoding'
complete -c xrg -l no-pre -d 'The opposite of --pre'
complete -c xrg -l mmap -d 'Notice a late NUL byte only in lines that are printed'
complete -c xrg -l no-mmap -d 'The opposite of --mmap'
complete -c xrg -l no-index -d 'Read every file, though the directory has an index'
complete -c xrg -s W -l function-context -d 'Show the whole function round each selected line'
complete -c xrg -l no-function-context -d 'The opposite of --function-context'
complete -c xrg -l show-function -d 'Show the first line of the function that a line is in'
complete -c xrg -l no-show-function -d 'The opposite of --show-function'
complete -c xrg -l diff -d 'With -r, print the change as a unified diff, and change nothing'
complete -c xrg -l write -d 'With -r, make that change in the files, and print their names'
complete -c xrg -l no-since -d 'The opposite of --since'
complete -c xrg -l no-until -d 'The opposite of --until'
complete -c xrg -l merge -d 'Print the lines of all inputs in the order of their times'
complete -c xrg -l no-merge -d 'The opposite of --merge'
complete -c xrg -l no-time-format -d 'The opposite of --time-format'
complete -c xrg -l assume-sorted -d 'Find the window by bisection, in logs that are in order'
complete -c xrg -l no-assume-sorted -d 'The opposite of --assume-sorted'
complete -c xrg -l glob-case-insensitive -d 'Read every -g as --iglob'
complete -c xrg -l no-glob-case-insensitive -d 'The opposite of --glob-case-insensitive'
complete -c xrg -s . -l hidden -d 'Search hidden files and directories'
complete -c xrg -l no-hidden -d 'The opposite of --hidden'
complete -c xrg -s u -l unrestricted -d 'Skip less: -u ignored, -uu hidden, -uuu binary files too'
complete -c xrg -s L -l follow -d 'Follow symbolic links in directories'
complete -c xrg -l no-follow -d 'The opposite of --follow'
complete -c xrg -l one-file-system -d 'Stay on the file system of each path'
complete -c xrg -l no-one-file-system -d 'The opposite of --one-file-system'
complete -c xrg -l ignore-file-case-insensitive -d 'Match ignore rules without regard to case'
complete -c xrg -l no-ignore-file-case-insensitive -d 'The opposite of --ignore-file-case-insensitive'
complete -c xrg -l no-ignore -d 'Obey no ignore file but those of --ignore-file'
complete -c xrg -l ignore -d 'The opposite of --no-ignore'
complete -c xrg -l no-ignore-dot -d 'Do not obey .ignore, .rgignore or .xgrepignore'
complete -c xrg -l ignore-dot -d 'The opposite of --no-ignore-dot'
complete -c xrg -l no-ignore-exclude -d 'Do not obey .git/info/exclude'
complete -c xrg -l ignore-exclude -d 'The opposite of --no-ignore-exclude'
complete -c xrg -l no-ignore-files -d 'Do not obey --ignore-file'
complete -c xrg -l ignore-files -d 'The opposite of --no-ignore-files'
complete -c xrg -l no-ignore-global -d 'Do not obey git\'s global ignore file'
complete -c xrg -l ignore-global -d 'The opposite of --no-ignore-global'
complete -c xrg -l no-ignore-parent -d 'Do not obey ignore files above each path'
complete -c xrg -l ignore-parent -d 'The opposite of --no-ignore-parent'
complete -c xrg -l no-ignore-vcs -d 'Do not obey any of git\'s ignore files'
complete -c xrg -l ignore-vcs -d 'The opposite of --no-ignore-vcs'
complete -c xrg -l no-require-git -d 'Obey .gitignore outside repositories too'
complete -c xrg -l require-git -d 'The opposite of --no-require-git'
complete -c xrg -s n -l line-number -d 'Show line numbers (the default on a terminal)'
complete -c xrg -s N -l no-line-number -d 'Show no line numbers'
complete -c xrg -s H -l with-filename -d 'Show file names (the default for several files)'
complete -c xrg -s I -l no-filename -d 'Show no file names'
complete -c xrg -l heading -d 'Show each name above its lines (the default on a terminal)'
complete -c xrg -l no-heading -d 'The opposite of --heading'
complete -c xrg -l column -d 'Show the column of the first match, in bytes from 1'
complete -c xrg -l no-column -d 'The opposite of --column'
complete -c xrg -s b -l byte-offset -d 'Show the offset of each line, or with -o of each match'
complete -c xrg -l no-byte-offset -d 'The opposite of --byte-offset'
complete -c xrg -s o -l only-matching -d 'Print only the matches, one a line'
complete -c xrg -l which -d 'Show the number of the first pattern that selects each line'
complete -c xrg -l no-which -d 'The opposite of --which'
complete -c xrg -l no-print -d 'The opposite of --print'
complete -c xrg -l no-excerpt -d 'The opposite of --excerpt'
complete -c xrg -l passthru -d 'Show all other lines as context'
complete -c xrg -l no-context-separator -d 'The opposite of --context-separator'
complete -c xrg -s 0 -l null -d 'Follow each file name with NUL, as xargs -0 wants'
complete -c xrg -l max-columns-preview -d 'With -M, show the start of each long line'
complete -c xrg -l no-max-columns-preview -d 'The opposite of --max-columns-preview'
complete -c xrg -l trim -d 'Drop white space from the start of each line'
complete -c xrg -l no-trim -d 'The opposite of --trim'
complete -c xrg -s p -l pretty -d 'The same as --color always --heading -n'
complete -c xrg -l vimgrep -d 'Print each match as file:line:column:text'
complete -c xrg -l line-buffered -d 'Write output as soon as it is known'
complete -c xrg -l no-line-buffered -d 'The opposite of --line-buffered'
complete -c xrg -l block-buffered -d 'Write output only in large batches'
complete -c xrg -l no-block-buffered -d 'The opposite of --block-buffered'
complete -c xrg -s c -l count -d 'Print the number of selected lines in each file'
complete -c xrg -l count-matches -d 'Print the number of matches in each file'
complete -c xrg -l include-zero -d 'Print counts of 0 too'
complete -c xrg -l no-include-zero -d 'The opposite of --include-zero'
complete -c xrg -s l -l files-with-matches -d 'Print the names of files with a selected line'
complete -c xrg -l files-without-match -d 'Print the names of files with no selected line'
complete -c xrg -s q -l quiet -d 'Print nothing, and stop at the first selected line'
complete -c xrg -l json -d 'Print JSON Lines, in ripgrep\'s schema'
complete -c xrg -l no-json -d 'The opposite of --json'
complete -c xrg -l stats -d 'Add totals and times at the end'
complete -c xrg -l no-stats -d 'The opposite of --stats'
complete -c xrg -l explain -d 'Search nothing, and show how the pattern is read'
complete -c xrg -l files -d 'Print the files that would be searched'
complete -c xrg -l type-list -d 'Print the file types and their globs'
complete -c xrg -s h -l help -d 'Show help: -h for the everyday flags, --help for all'
complete -c xrg -s V -l version -d 'Show the version'
complete -c xrg -l no-config -d 'Do not read the file of default flags'
complete -c xrg -l no-messages -d 'Say nothing of files that cannot be read, and give no notes'
complete -c xrg -l messages -d 'The opposite of --no-messages'
complete -c xrg -l no-ignore-messages -d 'Say nothing of faults in ignore files'
complete -c xrg -l ignore-messages -d 'The opposite of --no-ignore-messages'
complete -c xrg -l debug -d 'Say which files are skipped, and how the rest are searched'
complete -c xrg -l auto-hybrid-regex -d 'The same as --engine auto'
complete -c xrg -l no-auto-hybrid-regex -d 'The opposite of --auto-hybrid-regex'
complete -c xrg -l no-pcre2-unicode -d 'The same as --no-unicode'
complete -c xrg -l pcre2-unicode -d 'The opposite of --no-pcre2-unicode'
complete -c xrg -l pcre2-version -d 'Print the version of PCRE2'
complete -c xrg -l sort-files -d 'The same as --sort path'
complete -c xrg -l no-sort-files -d 'The opposite of --sort-files'
complete -c xrg -l trace -d 'The same as --debug'
