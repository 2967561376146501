package dev.matinee.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code run --serve} cannot do is refused before any proxy starts. */
class ServedRunRefusalsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            backbone | --seed=1 | a map is for simulations
            interval | --seed=1 | only the directory protocol
            segments | --seed=1 | kept whole or not at all
            refill | --seed=1 | each real proxy is a JVM of its own
            premiere | --sweep=store.policy=lru,prefix | kept whole or not at all
            premiere | --sweep=network.latency=1ms,20ms | cannot add latency
            premiere | --set=network.server-bandwidth=1Gb/s | network card
            premiere | --set=script=[{at=1s, partition=[[proxy-1]]}] | can only crash, pause
            premiere | --set=script=[{at=1s, loss=0.5}] | can only crash, pause
            premiere | --set=script=[{at=1s,crash=jvm-1},{at=2s,pause=jvm-2},{at=3s,drain=jvm-3}] | no proxy running
            premiere | --set=serve.peer-timeout=1ms | serve.peer-timeout
            premiere | --set=servers.count=33 | at most 32
            premiere | --set=audit=true | only virtual time
            premiere | --precision=1% | --repeat
            premiere | --live | starts its own proxies
            """)
    void isRefused(String scenario, String option, String cause) {
        Invocation run = Invocation.of("run", Invocation.conf(scenario), "--serve", option);
        assertThat(run.status()).as(run.err()).isEqualTo(Matinee.BAD_INPUT);
        assertThat(run.err()).contains(cause).doesNotContain("pid");
    }
}
