package dev.matinee.harness.frames;

import dev.matinee.core.admission.BlockSizes;
import dev.matinee.core.admission.Shapes;
import dev.matinee.core.settings.Setting;
import dev.matinee.core.settings.Settings;
import dev.matinee.harness.text.TextFile;
import java.util.List;
import java.util.OptionalInt;

/** Reads a scenario's frame traces into it, so that every JVM of a run knows them without having the files. */
public final class FrameFiles {
    /** Each takes up to 4 kB of the message that sets a JVM up. */
    private static final int MAX_FILES = 40;

    private FrameFiles() {}

    public static Settings inline(Settings settings) {
        List<Setting> files = settings.get(Shapes.FILES).asList();
        if (files.isEmpty()) {
            return settings;
        }
        if (files.size() > MAX_FILES) {
            throw settings.get(Shapes.FILES).invalid("takes at most " + MAX_FILES + " files");
        }
        List<String> blocks = files.stream()
                .map(file -> FrameTrace.read(TextFile.pathOf(file), column(settings)))
                .map(trace -> BlockSizes.of(trace.blocks(Shapes.framesPerRound(settings)))
                        .render())
                .toList();
        return settings.with(Shapes.BLOCKS, blocks).with(Shapes.FILES, List.of());
    }

    public static OptionalInt column(Settings settings) {
        Setting column = settings.get("store.disk-array.frames.column");
        return column.is("auto") ? OptionalInt.empty() : OptionalInt.of(column.asInt(1, 1000));
    }
}
