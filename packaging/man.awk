# awk -v riata=COMMAND -f man.awk riata.1.in: fills in @VERSION@, @SYNOPSIS@ and @COMMANDS@ from
# what the command prints.

function roff(text) {
    gsub(/\\/, "\\e", text)
    gsub(/-/, "\\-", text)
    sub(/^[.']/, "\\\\\\&&", text)
    return text
}

# Fills `lines` with the output of `riata ARGUMENTS`, and returns their number.
function ask(arguments, lines,    command, count) {
    command = "\"" riata "\" " arguments
    for (count = 0; (command | getline lines[count + 1]) > 0; count++)
        ;
    if (close(command) || !count) {
        print "man.awk: " command " failed" > "/dev/stderr"
        exit 1
    }
    return count
}

# `  --name VALUE   help`. A flag and its help may be only one space apart.
function print_flag(line,    word, start) {
    split(line, word, " ")
    start = word[1] (line ~ /^  [^ ]+ [^ ]/ ? " " word[2] : "")
    print ".TP\n\\fB" roff(word[1]) "\\fR" (start == word[1] ? "" : " \\fI" roff(word[2]) "\\fR")
    line = substr(line, length(start) + 3)
    sub(/^ +/, "", line)
    print roff(line)
}

# An indented line is an example, and one that ends in a colon is a heading.
function print_command(name,    lines, count, i, line, gap) {
    count = ask(name " --help", lines)
    print ".SH RIATA " toupper(name)
    for (i = 3; i <= count; i++) {
        line = lines[i]
        if (line == "" || line ~ /^  -h, /) {
            gap = 1
            continue
        }
        if (line ~ /^  --/)
            print_flag(line)
        else if (line ~ /:$/ && lines[i + 1] ~ /^  --/)
            print ".SS " roff(substr(line, 1, length(line) - 1))
        else
            print (gap ? ".PP\n" : "") (line ~ /^ / ? ".EX\n" roff(line) "\n.EE" : roff(line))
        gap = 0
    }
}

BEGIN {
    ask("--version", lines)
    version = lines[1]
    count = ask("--help", lines)
    for (i = 1; i <= count; i++)
        if (lines[i] ~ /^  [a-z]/ && split(lines[i], word, " "))
            commands[++command_count] = word[1]
}

/^@SYNOPSIS@$/ {
    for (i = 1; i <= command_count; i++) {
        ask(commands[i] " --help", lines)
        sub(/^Usage: riata [^ ]+/, "", lines[1])
        print "\\fBriata " commands[i] "\\fR" roff(lines[1]) "\n.br"
    }
    next
}

/^@COMMANDS@$/ {
    for (i = 1; i <= command_count; i++)
        print_command(commands[i])
    next
}

{
    sub(/@VERSION@/, version)
    print
}
