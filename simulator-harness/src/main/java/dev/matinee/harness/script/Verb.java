package dev.matinee.harness.script;

import dev.matinee.core.BadInputException;
import dev.matinee.core.settings.Suggestions;
import dev.matinee.harness.trace.text.TextFile;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The commands of the script language, each with the words that it takes and a line of help. */
enum Verb {
    REQUEST("SERVER video=N [size=S] [rate=R] [from=S] [to=S] [avoid=SERVER,...]", "A client asks for a video"),
    RETRY("SERVER request=N", "A client sends an earlier request again"),
    CLOSE("request=N", "A viewer ends its stream"),
    PLAY("N|TIME", "Plays the workload's next N requests, or its next stretch of time"),

    MESSAGES("", "Lists the messages in flight, with their numbers"),
    DELIVER("[N]", "Delivers the first message in flight, or number N"),
    DROP("[N]", "Loses that message"),
    DUPLICATE("[N]", "Adds a copy of that message at the end of the queue"),
    SETTLE("[TIME]", "Delivers until no message is left. With a time, that passes too, and transfers finish at once."),
    WAIT("TIME", "Lets time pass and timers fire, but delivers nothing"),
    QUIETLY("COMMAND", "Runs the command and settles, with no transcript"),

    SHOW("[SERVER]", "Prints what a server holds and believes, or what all do"),
    LEVELS("", "Prints the gauges that are not zero"),
    IDLE("", "Fails unless no message is in flight and no timer is set"),
    AUDIT("", "Fails if the protocol's audit finds that the servers disagree"),

    CRASH("SERVER", "Kills a server's JVM. The others find out after cluster.detection-time."),
    RESTART(
            "SERVER [warm]",
            "Ends a crash or a drain. Of any other server, starts a new incarnation and tells nobody."),
    PAUSE("SERVER", "Suspends a server's JVM. What is delivered to it waits."),
    RESUME("SERVER", "Ends a pause"),
    DRAIN("SERVER", "Moves a JVM's servers to the other JVMs, with their state"),
    BALANCE("[all]", "Spreads the servers evenly over the JVMs"),
    LEAVE("SERVER", "Stops a server, and tells everyone"),
    JOIN("SERVER", "Starts a server that has left, and tells everyone"),
    PARTITION("SERVER... [| SERVER...] [one-way]", "Loses the messages between these sides and the rest"),
    CUT("SITE SITE", "Cuts a link of the map"),
    HEAL("[SITE SITE]", "Ends the partition and all cuts, or one cut"),
    LOSS("SHARE", "Loses this share of the messages from now on"),
    DUPLICATION("SHARE", "Repeats this share of the messages from now on"),
    DELAY("TIME", "Has settle deliver each message from now on only after this long"),
    STOP("SERVER", "Stops one server, and tells nobody"),
    TELL("SERVER OTHER up|down", "Tells one server that another is up or down, truly or not"),

    BEGIN("SERVER fetch=N [size=S]", "The source of a timed fetch answers, perhaps with another size"),
    FINISH("SERVER fetch=N", "All the bytes of its pull arrive"),
    BREAK("SERVER fetch=N", "Its source falls silent after some bytes"),
    REFUSE("SERVER fetch=N", "Its source fails before the first byte"),
    WITHDRAW("SERVER fetch=N", "Its response may not be cached"),
    CONGEST("SERVER stream=N", "The network has no room for a steady stream that the server has started"),
    UNUSABLE("SERVER video=N [including-fetches]", "A video's bytes will not do for the next request"),
    FOUND("SERVER video=N [size=S] [rate=R]", "A video is on the disk without a fetch"),
    DISK_FULL("SERVER", "The disk has no room"),
    PURGE("SERVER video=N|all", "A server is asked to purge the cluster"),
    DELETED("SERVER", "The host has carried out the server's oldest deletion"),

    CLEAR("", "Removes all the servers. The next command starts them anew."),
    HELP("[COMMAND]", "Lists the commands, or explains one");

    private static final Pattern OPTION = Pattern.compile("([a-z]+)=");

    private final String arguments;
    private final String help;

    Verb(String arguments, String help) {
        this.arguments = arguments;
        this.help = help;
    }

    static Optional<Verb> find(String word) {
        return Stream.of(values()).filter(verb -> verb.word().equals(word)).findFirst();
    }

    static Verb named(String word) {
        return find(word)
                .orElseThrow(() ->
                        new BadInputException("there is no command '" + TextFile.shorten(word) + "'. Did you mean '"
                                + Suggestions.nearest(TextFile.shorten(word), words()) + "'? 'help' lists them all."));
    }

    static List<String> words() {
        return Stream.of(values()).map(Verb::word).toList();
    }

    String word() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    String usage() {
        return (word() + " " + arguments).strip();
    }

    String help() {
        return help;
    }

    /** Returns the names of the words that are written {@code NAME=VALUE}. */
    List<String> options() {
        return OPTION.matcher(arguments)
                .results()
                .map(option -> option.group(1))
                .toList();
    }

    boolean takesServers() {
        return arguments.contains("SERVER") || arguments.contains("SITE");
    }

    /** Returns the literal words among the arguments, such as {@code warm}. */
    List<String> flags() {
        return Stream.of(arguments.split("[\\[\\] |]+"))
                .filter(word -> word.matches("[a-z-]+"))
                .toList();
    }

    /** Returns whether the command is one of the steps of a scenario's script. */
    boolean isScenarioStep() {
        return EnumSet.range(CRASH, DELAY).contains(this);
    }

    boolean beginsFault() {
        return EnumSet.of(
                        CRASH, PAUSE, DRAIN, LEAVE, PARTITION, CUT, LOSS, DUPLICATION, DELAY, STOP, DROP, BREAK, REFUSE)
                .contains(this);
    }

    boolean reportsOnTransfer() {
        return EnumSet.range(BEGIN, DELETED).contains(this);
    }

    boolean changesNothing() {
        return this == MESSAGES || EnumSet.range(SHOW, AUDIT).contains(this);
    }
}
