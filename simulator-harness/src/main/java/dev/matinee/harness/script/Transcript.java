package dev.matinee.harness.script;

import dev.matinee.core.measure.Counter;
import dev.matinee.core.settings.Micros;
import dev.matinee.harness.animation.Clip;
import dev.matinee.protocol.runtime.MessageFormatter;
import dev.matinee.protocol.server.ClientMessage;
import dev.matinee.protocol.server.Deployment;
import dev.matinee.protocol.server.Reply;
import dev.matinee.protocol.server.ServerId;
import dev.matinee.protocol.transfer.TransferOrder;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.regex.Pattern;

/** Writes down what the servers of a script do, as lines of text and, if there is a clip, as steps of an animation. */
final class Transcript {
    /** Counters that the built-in protocols add to all the time, and that would only clutter a transcript. */
    private static final Pattern UNLOGGED_COUNTERS = Pattern.compile("knapsack.*|sold.*|served.*|wait.*|streams");

    /** A command that lets days pass could otherwise fill the memory with its transcript. */
    private static final int MAX_ENTRIES = 100_000;

    private final Deployment deployment;
    private final MessageFormatter formatter;
    private final LongSupplier clock;
    private final List<TranscriptEntry> entries = new ArrayList<>();
    private Optional<Clip> clip = Optional.empty();
    private final Set<Long> shownInFlight = new HashSet<>();
    private boolean isQuiet;

    Transcript(Deployment deployment, LongSupplier clock) {
        this.deployment = deployment;
        this.formatter = new MessageFormatter(deployment);
        this.clock = clock;
    }

    void animateIn(Clip target) {
        clip = Optional.of(target);
    }

    /** Returns the clip that is being filled at the moment, if any is. */
    Optional<Clip> activeClip() {
        return clip.filter(target -> !isQuiet && !target.isCut());
    }

    /** Runs some work, and writes down nothing of it. */
    void quietly(Runnable work) {
        boolean wasQuiet = isQuiet;
        isQuiet = true;
        try {
            work.run();
        } finally {
            isQuiet = wasQuiet;
        }
    }

    /** Returns the entries since the last call. */
    List<TranscriptEntry> take() {
        List<TranscriptEntry> taken = List.copyOf(entries);
        entries.clear();
        return taken;
    }

    void sent(HeldMessage held) {
        addMessage("send", " -> ", held);
        animate(Clip.Kind.SEND, held);
    }

    /** Records a message that a fault of the network has lost at once. */
    void lost(HeldMessage held) {
        addMessage("lost", " -x ", held);
        animate(Clip.Kind.LOSE, held);
    }

    void dropped(HeldMessage held) {
        addMessage("lost", " -x ", held);
        animate(Clip.Kind.DROP, held);
    }

    /** Shows a message in flight that needs no line, such as the copy that a command has made. */
    void stillInFlight(HeldMessage held) {
        animate(Clip.Kind.SEND, held);
    }

    void delivered(HeldMessage held) {
        animate(Clip.Kind.DELIVER, held);
    }

    /** Lists a message that is in flight under the number by which commands name it. */
    void inFlight(int number, HeldMessage held) {
        Map<String, Object> event = eventOf("in_flight", held);
        event.put("number", number);
        add(number + ": " + textOf(" -> ", held), event);
    }

    private void addMessage(String kind, String arrow, HeldMessage held) {
        if (!isQuiet) {
            add(textOf(arrow, held), eventOf(kind, held));
        }
    }

    private String textOf(String arrow, HeldMessage held) {
        return deployment.nameOf(held.from()) + arrow + deployment.nameOf(held.to()) + " "
                + formatter.format(held.message());
    }

    private Map<String, Object> eventOf(String kind, HeldMessage held) {
        Map<String, Object> event = eventOf(kind, held.from(), held.message());
        event.put("to", deployment.nameOf(held.to()));
        event.put("bytes", held.bytes());
        return event;
    }

    private Map<String, Object> eventOf(String kind, ServerId server, Object content) {
        Map<String, Object> event = eventOf(kind, server);
        event.put("type", MessageFormatter.typeOf(content));
        event.put("fields", formatter.fieldsOf(content));
        return event;
    }

    private Map<String, Object> eventOf(String kind, ServerId server) {
        Map<String, Object> event = new LinkedHashMap<>();
        event.put("kind", kind);
        event.put("server", deployment.nameOf(server));
        return event;
    }

    /** A message that the animation shows in flight must end there too, even during a quiet command. */
    private void animate(Clip.Kind kind, HeldMessage held) {
        boolean endsShownMessage = shownInFlight.remove(held.id());
        (endsShownMessage ? clip : activeClip()).ifPresent(target -> {
            target.addMessage(
                    clock.getAsLong(),
                    kind,
                    held.id(),
                    deployment.nameOf(held.from()),
                    deployment.nameOf(held.to()),
                    formatter.format(held.message()));
            if (kind == Clip.Kind.SEND) {
                shownInFlight.add(held.id());
            }
        });
    }

    /** A client's message gets a line only if no server is there to take it. */
    void fromClient(ServerId to, ClientMessage message, boolean isLost) {
        if (isLost && !isQuiet) {
            add(
                    Clip.CLIENT + " -x " + deployment.nameOf(to) + " " + formatter.format(message),
                    eventOf("unreachable", to, message));
        }
        Clip.Kind kind = isLost ? Clip.Kind.LOSE : Clip.Kind.PASS;
        activeClip()
                .ifPresent(target -> target.addMessage(
                        clock.getAsLong(), kind, 0, Clip.CLIENT, deployment.nameOf(to), formatter.format(message)));
    }

    void replied(ServerId server, Reply reply) {
        if (!isQuiet) {
            String name = deployment.nameOf(server);
            String text = formatter.format(reply);
            add(name + " -> " + Clip.CLIENT + " " + text, eventOf("reply", server, reply));
            activeClip()
                    .ifPresent(
                            target -> target.addMessage(clock.getAsLong(), Clip.Kind.PASS, 0, name, Clip.CLIENT, text));
        }
    }

    void ordered(ServerId server, TransferOrder order) {
        if (!isQuiet) {
            addLocal(server, "orders " + formatter.format(order), eventOf("order", server, order));
        }
    }

    void woke(ServerId server, String timer) {
        addLocal(server, "wakes at " + Micros.format(clock.getAsLong()) + " for " + timer, eventOf("timer", server));
    }

    void counted(ServerId server, Counter counter, long amount) {
        if (!isQuiet && !UNLOGGED_COUNTERS.matcher(counter.name()).matches()) {
            Map<String, Object> event = eventOf("count", server);
            event.put("counter", counter.name());
            event.put("amount", amount);
            addLocal(
                    server,
                    "counts " + counter.name().replace("recoveries.", "") + (amount == 1 ? "" : " +" + amount),
                    event);
        }
    }

    /** Records what a fault has done to a server, such as {@code stops}. */
    void changed(ServerId server, String predicate) {
        addLocal(server, predicate, eventOf("change", server));
    }

    private void addLocal(ServerId server, String predicate, Map<String, Object> event) {
        add(deployment.nameOf(server) + " " + predicate, event);
        activeClip().ifPresent(target -> target.addLocal(clock.getAsLong(), deployment.nameOf(server), predicate));
    }

    /** Adds a line that a command prints, with any parts that a program would otherwise have to parse. */
    void print(String text, Map<String, Object> parts) {
        Map<String, Object> event = new LinkedHashMap<>(Map.of("kind", "text"));
        event.putAll(parts);
        add(text, event);
    }

    private void add(String text, Map<String, Object> event) {
        if (!isQuiet && entries.size() < MAX_ENTRIES) {
            event.put("at_us", clock.getAsLong());
            // A line break in a third party's text would end the line's indentation, and so make a command of the rest.
            entries.add(new TranscriptEntry(text.replaceAll("\\R", " "), event));
        } else if (!isQuiet && entries.size() == MAX_ENTRIES) {
            entries.add(new TranscriptEntry("and more, which is left out", Map.of("kind", "text")));
        }
    }
}
