package dev.matinee.harness.report;

import static java.util.Objects.requireNonNull;

import dev.matinee.core.BadInputException;
import dev.matinee.core.RunFailedException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * The folder that {@code --out} names, and the files of a report in it. An earlier report in the folder is overwritten,
 * but a user's own file with one of the same names is not.
 */
public final class ReportFolder {
    private static final List<String> FILES = List.of(
            "report.html", "results.json", "resolved.conf", "runs.csv", "summary.csv", "timeline.csv", "curve.csv");

    private final Path folder;

    /**
     * Creates the folder and checks that it can be written to, so that a long run does not fail only at its end. A
     * folder counts as an earlier report if it has both {@code report.html} and {@code results.json}.
     */
    public ReportFolder(Path folder) {
        this.folder = folder;
        if (!Files.exists(folder.resolve("report.html")) || !Files.exists(folder.resolve("results.json"))) {
            FILES.stream()
                    .map(folder::resolve)
                    .filter(Files::exists)
                    .findFirst()
                    .ifPresent(file -> {
                        throw new BadInputException(
                                "--out: " + file + " is there already, and is no part of an earlier report");
                    });
        }
        try {
            Files.delete(Files.createTempFile(Files.createDirectories(folder), "matinee", ".tmp"));
        } catch (IOException e) {
            throw new BadInputException("--out: " + folder + " is not a folder that can be written to", e);
        }
    }

    /** Writes the report of one study, and returns the path of its HTML page. */
    public Path write(ReportSection section) {
        writeTables(folder, section);
        write(folder.resolve("results.json"), JsonReport.render(section.studyResult()));
        return write(folder.resolve("report.html"), HtmlReport.render(List.of(section), false));
    }

    /**
     * Writes one HTML page and one JSON file for several studies, and a subfolder of tables for each. Returns the path
     * of the page.
     */
    public Path write(List<ReportSection> sections, String json) {
        sections.forEach(section -> writeTables(folder.resolve(section.name()), section));
        write(folder.resolve("results.json"), json);
        return write(folder.resolve("report.html"), HtmlReport.render(sections, true));
    }

    /** Writes the report of {@code matinee size}, and returns the path of its HTML page. */
    public Path write(CurveReport curve, String title, String command) {
        write(folder.resolve("curve.csv"), curve.csv());
        write(folder.resolve("results.json"), curve.json());
        return write(folder.resolve("report.html"), HtmlReport.renderCurve(curve.pageData(title, command)));
    }

    /** Writes the report of {@code matinee script}, and returns the path of its HTML page. */
    public Path write(ScriptReport script, String title, String command) {
        write(folder.resolve("results.json"), script.json());
        return write(folder.resolve("report.html"), HtmlReport.renderScript(script.pageData(title, command)));
    }

    private static void writeTables(Path folder, ReportSection section) {
        write(folder.resolve("resolved.conf"), section.scenario());
        write(folder.resolve("runs.csv"), CsvReport.runs(section.studyResult()));
        write(folder.resolve("summary.csv"), CsvReport.summary(section.studyResult()));
        if (!section.details().isEmpty()) {
            write(folder.resolve("timeline.csv"), CsvReport.timeline(section.studyResult(), section.details()));
        }
    }

    private static Path write(Path file, String text) {
        try {
            Files.createDirectories(requireNonNull(file.toAbsolutePath().getParent()));
            return Files.writeString(file, text);
        } catch (IOException e) {
            throw new RunFailedException("could not write " + file + ": " + e.getMessage(), e);
        }
    }
}
