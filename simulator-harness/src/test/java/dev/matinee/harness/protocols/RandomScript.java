package dev.matinee.harness.protocols;

import dev.matinee.harness.testkit.ScriptRunner;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Runs random commands through the test kit, which checks the protocol's invariants after every step. It follows the
 * transcript to know how many messages are in flight and which requests have had an answer.
 */
final class RandomScript {
    private static final Pattern ANSWER = Pattern.compile(".* -> client Answer requestId=(\\d+) .*");
    private static final Pattern SENT = Pattern.compile("\\S+ -> (?!client).*");

    private final ScriptRunner runner;
    private final Random random;
    private final List<String> transcript = new ArrayList<>();
    private final List<Long> answered = new ArrayList<>();
    private int requests;
    private int inFlight;

    RandomScript(String settings, Random random) {
        this.runner = ScriptRunner.start(settings);
        this.random = random;
    }

    List<String> run(String format, Object... values) {
        List<String> lines = runner.run(String.format(Locale.ROOT, format, values));
        requests += format.startsWith("request") ? 1 : 0;
        for (String line : lines) {
            Matcher answer = ANSWER.matcher(line);
            if (answer.matches()) {
                answered.add(Long.parseLong(answer.group(1)));
            }
            inFlight += SENT.matcher(line).matches() ? 1 : 0;
        }
        transcript.addAll(lines);
        return lines;
    }

    /** Picks a message in flight at random, and delivers (70%), drops (20%) or duplicates (10%) it. */
    void deliverAtRandom() {
        if (inFlight > 0) {
            int number = 1 + random.nextInt(inFlight);
            int roll = random.nextInt(10);
            inFlight += roll == 2 ? 1 : -1;
            run("%s %d", roll < 2 ? "drop" : roll == 2 ? "duplicate" : "deliver", number);
        }
    }

    void closeAtRandom() {
        if (!answered.isEmpty()) {
            run("close request=%d", answered.get(random.nextInt(answered.size())));
        }
    }

    /** Mostly waits for less than a time-out, and otherwise for up to this many seconds. */
    void waitAtRandom(int longestSeconds) {
        run("wait %dms", random.nextInt(random.nextInt(4) == 0 ? 1000 * longestSeconds : 250));
    }

    void tellAllUp(List<String> servers) {
        servers.forEach(server -> servers.stream()
                .filter(other -> !other.equals(server))
                .forEach(other -> run("tell %s %s up", server, other)));
    }

    List<String> transcript() {
        return transcript;
    }

    /** Returns the id in each answer so far. */
    List<Long> answered() {
        return answered;
    }

    int requests() {
        return requests;
    }
}
