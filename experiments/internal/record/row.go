// Package record holds the row that each run of a study leaves, and the files of
// rows: CSV or JSON Lines, appended as runs finish.
package record

import (
	"math"
	"time"
)

// Row is one run. The JSON names of its fields are also the CSV header. Columns with the
// tag "added" come after the others, in its order, so that no column ever moves.
type Row struct {
	Key
	Status Status `json:"status"`
	Input
	Timing
	Score
	Error string `json:"error,omitempty"`
	Setting
}

// Status says how a run ended.
type Status string

// The ways a run ends.
const (
	Done     Status = "ok"
	TimedOut Status = "timeout"
	Failed   Status = "failed"
)

// Config is what the runs that are summarised together have in common.
type Config struct {
	Graph      string  `json:"graph"`
	Mode       string  `json:"mode"`
	Threads    int     `json:"threads"`
	Resolution float64 `json:"resolution"`
	// Metered runs project the time on more cores. Their times stay apart.
	Metered bool `json:"metered"`
	// Ranks is the number of MPI processes, each with Threads, or 0 without MPI.
	Ranks int `json:"ranks,omitempty" added:"1"`
	// Pin is how the workers were bound to processors: compact, spread, or "" for not at all.
	Pin string `json:"pin,omitzero" added:"2"`
}

// Workers counts the threads of all ranks.
func (c Config) Workers() int { return max(c.Ranks, 1) * c.Threads }

// Key identifies a run.
type Key struct {
	Config
	Seed   uint64 `json:"seed"`
	Repeat int    `json:"repeat"`
}

// Input describes the graph.
type Input struct {
	Vertices int `json:"vertices"`
	Edges    int `json:"edges"`
	// Synthetic is the description of a generated graph.
	Synthetic string `json:"synthetic,omitempty"`
	// Family joins graphs that differ only in size.
	Family string `json:"family,omitempty"`
	// Weak marks a graph that grows with the number of threads.
	Weak bool `json:"weak"`
	// Mixing is the share of the weight between true communities.
	Mixing *float64 `json:"mixing,omitempty"`
	// Fingerprint changes with the graph's source and the way it is read.
	Fingerprint string `json:"fingerprint"`
}

// Timing is what a run cost.
type Timing struct {
	// Seconds runs from a graph in memory to its partition.
	Seconds float64 `json:"seconds"`
	// ProcessSeconds is the whole process, reading and writing included.
	ProcessSeconds float64 `json:"process_seconds"`
	PeakBytes      int64   `json:"peak_rss_bytes"`
	Phases
	// SerialSeconds is the time of a metered run outside parallel loops.
	SerialSeconds float64 `json:"serial_seconds,omitempty"`
	// Projected is a metered run's projected seconds on 1, 2, 4, ... MaxProjected cores,
	// and 0 for those that it left out.
	Projected []float64 `json:"projected_seconds,omitempty"`
	// Modelled holds a metered run's passes, by increasing cores.
	Modelled []Modelled `json:"modelled,omitempty" added:"1"`
	// Rounds and BytesSent count the messages between ranks.
	Rounds    int   `json:"rounds,omitempty" added:"1"`
	BytesSent int64 `json:"bytes_sent,omitempty" added:"1"`

	// CPUSeconds and the page faults are those of the part that Seconds times.
	CPUSeconds  float64 `json:"cpu_seconds,omitzero" added:"2"`
	MinorFaults int64   `json:"minor_faults,omitzero" added:"2"`
	MajorFaults int64   `json:"major_faults,omitzero" added:"2"`
	// ProcessCPUSeconds is the CPU time of the whole process, and MachineCPUSeconds that of all
	// programs meanwhile on the processors of its affinity. The latter counts in steps of 10 ms.
	ProcessCPUSeconds float64 `json:"process_cpu_seconds,omitzero" added:"2"`
	MachineCPUSeconds float64 `json:"machine_cpu_seconds,omitzero" added:"2"`
	// Load is the machine's load average over the minute before the run.
	Load  float64 `json:"load,omitzero" added:"2"`
	Usage Usage   `json:"usage,omitzero" added:"2"`
	// Note says what the system refused the run, such as pinning.
	Note string `json:"note,omitzero" added:"2"`
}

// Seconds returns a duration as a field of a row. Digits below a microsecond would be noise.
func Seconds(d time.Duration) float64 { return float64(d.Round(time.Microsecond).Microseconds()) / 1e6 }

// Usage says how the workers spent each phase.
type Usage struct {
	Prepare  Counts `json:"prepare,omitzero"`
	Move     Counts `json:"move,omitzero"`
	Refine   Counts `json:"refine,omitzero"`
	Contract Counts `json:"contract,omitzero"`
	Descend  Counts `json:"descend,omitzero"`
	Finish   Counts `json:"finish,omitzero"`
}

// List returns the counts in the order of PhaseNames.
func (u Usage) List() [len(PhaseNames)]Counts {
	return [...]Counts{u.Prepare, u.Move, u.Refine, u.Contract, u.Descend, u.Finish}
}

// Counts is the usage of one phase.
type Counts struct {
	// Working and Waiting are summed over the workers of shared loops. Serial is the time outside those loops.
	Working float64 `json:"working_seconds,omitzero"`
	Waiting float64 `json:"waiting_seconds,omitzero"`
	Serial  float64 `json:"serial_seconds,omitzero"`
	Visits  int     `json:"visits,omitzero"`
	Arcs    int     `json:"arcs,omitzero"`
	Moves   int     `json:"moves,omitzero"`
}

// Modelled is a run of as many workers as Cores, under the model of package manycore.
type Modelled struct {
	Cores   int     `json:"cores"`
	Seconds float64 `json:"seconds"`
	Serial  float64 `json:"serial_seconds"`
	Work    float64 `json:"work_seconds"` // of all workers, Serial included
	// Loops counts those that workers shared.
	Loops int `json:"loops"`
	// BusiestLine sums, over the loops, the atomic writes to the busiest cache line.
	BusiestLine int   `json:"busiest_line_writes"`
	PeakBytes   int64 `json:"peak_rss_bytes"`
}

// MaxProjected is the largest number of cores in [Timing.Projected].
const MaxProjected = 128

// Phases divides the seconds of Louvain and Leiden.
type Phases struct {
	Prepare  float64 `json:"prepare_seconds,omitempty"`
	Move     float64 `json:"move_seconds,omitempty"`
	Refine   float64 `json:"refine_seconds,omitempty"`
	Contract float64 `json:"contract_seconds,omitempty"`
	Descend  float64 `json:"descend_seconds,omitempty"`
	Finish   float64 `json:"finish_seconds,omitempty"`
}

// PhaseNames names the values of [Phases.List].
var PhaseNames = [...]string{"prepare", "move", "refine", "contract", "descend", "finish"}

// List returns the seconds in the order of PhaseNames.
func (p Phases) List() [len(PhaseNames)]float64 {
	return [...]float64{p.Prepare, p.Move, p.Refine, p.Contract, p.Descend, p.Finish}
}

// Score is what a run found. A nil field is unknown or undefined.
type Score struct {
	Modularity *float64 `json:"modularity,omitempty"`
	// Checked is false where the modularity is a peer's own word.
	Checked      bool     `json:"checked"`
	Communities  *int     `json:"communities,omitempty"`
	Disconnected *int     `json:"disconnected,omitempty"`
	NMI          *float64 `json:"nmi,omitempty"`
	// SweepSeconds is one bare parallel read of every neighbour's community.
	SweepSeconds float64 `json:"sweep_seconds,omitempty"`
}

// Setting says where and with what a run was made.
type Setting struct {
	Peer           bool   `json:"peer"`
	PeerVersion    string `json:"peer_version,omitempty"`
	Cores          int    `json:"cores"`
	Oversubscribed bool   `json:"oversubscribed"`
	Machine        string `json:"machine"`
	Commit         string `json:"commit"`
	Go             string `json:"go"`
	Started        string `json:"started"`
	Layout
	// Label is the user's name for the build, machine or policy.
	Label string `json:"label,omitzero" added:"2"`
	// Build is a digest of the program, which tells apart the builds of one commit.
	Build string `json:"build,omitzero" added:"2"`
	// Vector is the engine's vector path.
	Vector string `json:"vector,omitzero" added:"2"`
	// Affinity lists the processors that the study could use.
	Affinity string `json:"affinity,omitzero" added:"2"`
}

// Layout describes the whole machine, whatever part the study could use. A zero is unknown.
type Layout struct {
	Sockets        int `json:"sockets,omitempty" added:"1"`
	NUMANodes      int `json:"numa_nodes,omitempty" added:"1"`
	ThreadsPerCore int `json:"threads_per_core,omitempty" added:"1"` // above 1 with SMT
	// HugePages is the setting of transparent huge pages: always, madvise or never.
	HugePages string `json:"huge_pages,omitempty" added:"1"`
}

// Defined returns x as a field of a row: nil if it is NaN.
func Defined(x float64) *float64 {
	if math.IsNaN(x) {
		return nil
	}
	return &x
}
