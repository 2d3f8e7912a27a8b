# Times Julia's own normal sampler on request, in the same way as peers.py.
using Random

const generator, out = Xoshiro(1), zeros(8192)
nanoseconds() = (@elapsed for _ in 1:512; randn!(generator, out); end) / (512 * length(out)) * 1e9

println("julia-normal=0")
flush(stdout)
for _ in eachline(stdin)
    println(nanoseconds())
    flush(stdout)
end
