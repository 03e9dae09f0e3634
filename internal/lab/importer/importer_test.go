package importer

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/hotq/hotq"
)

const library = "github.com/hotq/hotq"

// module is the directory of a module that requires the library.
type module string

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newModule(t *testing.T) module {
	if testing.Short() {
		t.Skip("runs the go command")
	}
	m := module(t.TempDir())
	must(t, os.CopyFS(string(m), os.DirFS("testdata/app")))
	root, err := filepath.Abs("../../..")
	must(t, err)
	sums, err := os.ReadFile(filepath.Join(root, "go.sum"))
	must(t, err)
	m.write(t, "go.sum", string(sums))
	m.mustGo(t, "mod", "init", "app")
	m.mustGo(t, "mod", "edit", "-require="+library+"@v0.0.0", "-replace="+library+"="+root)
	m.mustGo(t, "build", "-mod=mod", "-o", "app.exe", ".")
	return m
}

func (m module) write(t *testing.T, name, text string) {
	must(t, os.WriteFile(filepath.Join(string(m), name), []byte(text), 0o600))
}

func (m module) run(t *testing.T, env, name string, args ...string) (string, error) {
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Dir, cmd.Env = string(m), append(os.Environ(), "GOWORK=off", env)
	out, err := cmd.CombinedOutput()
	return string(out), err
}

func (m module) mustGo(t *testing.T, args ...string) string {
	t.Helper()
	out, err := m.run(t, "GOFLAGS=-buildvcs=false", "go", args...)
	if err != nil {
		t.Fatalf("go %v: %v\n%s", args, err, out)
	}
	return out
}

func TestRunsOnEveryBackendRequest(t *testing.T) {
	m := newModule(t)
	app := filepath.Join(string(m), "app.exe")
	best, err := m.run(t, "HOTQ_BACKEND=", app)
	must(t, err)
	for _, request := range []string{"go", "cmpxchg16b", "casp", "llsc", "nonsense"} {
		out, err := m.run(t, "HOTQ_BACKEND="+request, app)
		honoured := strings.HasPrefix(out, request+" ")
		if err != nil || !honoured && (request == "go" || out != best) {
			t.Errorf("HOTQ_BACKEND=%s: %v\n%s", request, err, out)
		}
	}
}

func TestCompilesOneDependency(t *testing.T) {
	const others = `{{if and .Module (not .Module.Main) (ne .Module.Path "` + library + `")}}{{.ImportPath}}{{end}}`
	if got := strings.TrimSpace(newModule(t).mustGo(t, "list", "-deps", "-f", others)); got != "golang.org/x/sys/cpu" {
		t.Errorf("an importer compiles:\n%s", got)
	}
}

// Each package instantiates its own generic types to make this so.
func TestAtomicsAreInlined(t *testing.T) {
	if hotq.Backend().String() == "go" {
		t.Skip("only amd64 and arm64 have every atomic as an instruction")
	}
	m := newModule(t)
	notInlined := regexp.MustCompile(`.*CALL (sync/atomic\.\(\*Uint64\)\.(Load|Add|CompareAndSwap)|.*word\.(StoreRelease|Fused|Raw)\(SB\)` +
		`|.*engine\.(Look|Cell|Emptied|differ|.*\.(Calm|Tail|Head|Back|Front)\()).*`)
	// One package a program, or each could borrow what another has inlined.
	for _, program := range [][2]string{
		{"", "NewBounded[int](1)"}, {"", "NewUnbounded[string]()"}, {"/scq", "New[int](1)"}, {"/fillin", "NewArray[int](1)"},
		{"/msq", "New[int]()"}, {"/wfq", "New[int]()"}, {"/locked", "NewBounded[int](1)"},
	} {
		dir, queue := program[0], program[1]
		m.write(t, "main.go", "package main\n\nimport p \""+library+dir+"\"\n\n"+
			"func main() { q := p."+queue+"; v, _ := q.TryDequeue(); q.TryEnqueue(v) }\n")
		m.mustGo(t, "build", "-o", "app.exe", ".")
		code := m.mustGo(t, "tool", "objdump", "-s", `^`+library+`.*go\.shape`, "app.exe")
		if !strings.Contains(strings.ToLower(code), "dequeue") {
			t.Fatalf("hotq%s: found no queue code to inspect", dir)
		}
		for _, call := range notInlined.FindAllString(code, 20) {
			if !strings.Contains(call, ".Sweep(SB)") { // it is the one long step
				t.Errorf("hotq%s: not inlined: %s", dir, call)
			}
		}
	}
}

func TestVetFlagsACopy(t *testing.T) {
	m := newModule(t)
	m.write(t, "copy.go", "package main\n\nimport \""+library+"\"\n\nfunc byValue(hotq.Bounded[int]) {}\n")
	if out, err := m.run(t, "GOFLAGS=", "go", "vet"); err == nil || !strings.Contains(out, "passes lock by value") {
		t.Errorf("go vet: %v\n%s", err, out)
	}
}

func TestRaceDetector(t *testing.T) {
	m := newModule(t)
	if strings.TrimSpace(m.mustGo(t, "env", "CGO_ENABLED")) != "1" {
		t.Skip("the race detector needs cgo")
	}
	m.mustGo(t, "build", "-race", "-o", "race.exe", ".")
	app := filepath.Join(string(m), "race.exe")
	if out, err := m.run(t, "GORACE=atexit_sleep_ms=0", app); err != nil || !strings.HasPrefix(out, "go ") {
		t.Errorf("a correct hand-off: %v\n%s", err, out)
	}
	if out, _ := m.run(t, "GORACE=atexit_sleep_ms=0", app, "racy"); !strings.Contains(out, "DATA RACE") {
		t.Errorf("the importer's own race went unreported:\n%s", out)
	}
}
