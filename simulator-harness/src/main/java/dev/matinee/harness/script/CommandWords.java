package dev.matinee.harness.script;

import dev.matinee.core.BadInputException;
import dev.matinee.core.settings.Unit;
import dev.matinee.harness.faults.JvmAssignment;
import dev.matinee.harness.trace.text.TextFile;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.ServerId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * One command, split into its verb, its plain words and its options. A word may be in double quotes. Brackets and
 * commas only separate words, and {@code ], [} stands for {@code |}, so a list can be written as in a scenario.
 *
 * @param options the words of the form {@code NAME=VALUE}, by name
 */
record CommandWords(Verb verb, List<String> words, Map<String, String> options) {
    private static final Pattern WORD =
            Pattern.compile("\"([^\"]*)\"|(\\||\\]\\s*,?\\s*\\[)|([^\\s\\[\\],|=]+=[^\\s]*|[^\\s\\[\\],|]+)");

    /** Returns a line without its comment and the space around it. */
    static String withoutComment(String line) {
        return line.replaceFirst("(?s)(^|\\s)#.*", "").strip();
    }

    static String firstWordOf(String command) {
        return command.split("[\\s=]", 2)[0];
    }

    /** Parses a command that has no comment. */
    static CommandWords parse(String command) {
        Verb verb = Verb.named(firstWordOf(command));
        String rest = command.substring(verb.word().length())
                .replaceFirst("^\\s*=", "")
                .strip();
        if (verb == Verb.QUIETLY) {
            return new CommandWords(verb, rest.isEmpty() ? List.of() : List.of(rest), Map.of());
        }
        List<String> words = new ArrayList<>();
        Map<String, String> options = new HashMap<>();
        for (MatchResult word :
                WORD.matcher(rest.replaceAll("\\s*+=\\s*+", "=")).results().toList()) {
            if (word.group(3) != null && word.group().contains("=")) {
                addOption(verb, word.group(), words, options);
            } else {
                words.add(word.group(2) != null ? "|" : Objects.requireNonNullElse(word.group(1), word.group()));
            }
        }
        return new CommandWords(verb, words, options);
    }

    private static void addOption(Verb verb, String assignment, List<String> words, Map<String, String> options) {
        String[] parts = assignment.split("=", 2);
        if (verb.flags().contains(parts[0]) && parts[1].matches("true|false")) {
            words.addAll(parts[1].equals("true") ? List.of(parts[0]) : List.of());
        } else if (!verb.options().contains(parts[0])) {
            throw misuseOf(verb, verb.word() + " has no option '" + TextFile.shorten(parts[0]) + "'");
        } else if (options.put(parts[0], parts[1]) != null) {
            throw misuseOf(verb, parts[0] + " is given twice");
        }
    }

    private static BadInputException misuseOf(Verb verb, String problem) {
        return new BadInputException(problem + ". Write: " + verb.usage());
    }

    BadInputException misuse(String problem) {
        return misuseOf(verb, problem);
    }

    /** Returns this command, having checked how many plain words it has. */
    CommandWords withWords(int least, int most) {
        if (words.size() < least) {
            throw misuse(verb.word() + " needs more");
        }
        if (words.size() > most) {
            throw misuse("'" + TextFile.shorten(words.get(most)) + "' is one word too many");
        }
        return this;
    }

    /** Returns this command without a literal word, which it need not have. */
    CommandWords without(String flag) {
        return new CommandWords(
                verb, words.stream().filter(word -> !word.equals(flag)).toList(), options);
    }

    ServerId server(int position, Deployment deployment) {
        return serverNamed(words.get(position), deployment);
    }

    static ServerId serverNamed(String name, Deployment deployment) {
        int index = deployment.serverNames().indexOf(name);
        if (index < 0) {
            throw new BadInputException("no server is called '" + TextFile.shorten(name) + "'. The servers are: "
                    + JvmAssignment.listBriefly(deployment.serverNames()) + ".");
        }
        return new ServerId(index);
    }

    /** Returns a plain word as an amount that is not negative. */
    long amount(int position, Unit unit) {
        return parseAmount(verb.word(), words.get(position), unit);
    }

    OptionalLong option(String name, Unit unit) {
        String text = options.get(name);
        return text == null ? OptionalLong.empty() : OptionalLong.of(parseAmount(name, text, unit));
    }

    OptionalLong positiveOption(String name, Unit unit) {
        OptionalLong amount = option(name, unit);
        if (amount.equals(OptionalLong.of(0))) {
            throw new BadInputException(name + ": must be more than zero");
        }
        return amount;
    }

    /** Returns an option that must be there, and is the number of a video, a request or a fetch. */
    long number(String name) {
        return option(name, Unit.WHOLE_NUMBER).orElseThrow(() -> misuse(name + "=N is missing"));
    }

    private static long parseAmount(String name, String text, Unit unit) {
        return unit.parse(text)
                .filter(amount -> amount >= 0)
                .orElseThrow(() -> new BadInputException(
                        name + ": expected " + unit.description() + ", but found '" + TextFile.shorten(text) + "'"));
    }

    static boolean startsWithVerb(String line) {
        return Verb.find(firstWordOf(withoutComment(line))).isPresent();
    }
}
