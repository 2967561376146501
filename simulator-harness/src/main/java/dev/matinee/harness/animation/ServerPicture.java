package dev.matinee.harness.animation;

import java.util.List;

/**
 * How one server is drawn at one moment.
 *
 * @param status empty for a server that runs normally, and otherwise a word or two such as {@code down}
 * @param usedBytes how full its cache is
 * @param capacityBytes zero if the protocol does not say
 * @param lines what it holds and believes
 */
public record ServerPicture(String status, long usedBytes, long capacityBytes, List<String> lines) {}
