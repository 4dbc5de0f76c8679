package formula

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

const functionNames = "sqrt, exp, log, abs, min, max and random"

// Parse reads a formula in the given variables. Its error is an *Error, for the first mistake.
func Parse(text string, variables ...string) (*Formula, error) {
	if length := utf8.RuneCountInString(text); length > MaxLength {
		return nil, &Error{MaxLength, length - MaxLength, "a formula can have at most " + strconv.Itoa(MaxLength) + " characters"}
	}
	p := parser{text: text, variables: variables, next: scan(text, 0)}
	if p.next.text == "" {
		return nil, &Error{0, len(text), "the formula is empty"}
	}
	formula := p.choice()
	if p.next.text != "" {
		p.failAfterValue()
	}
	if p.mistake != nil {
		return nil, p.mistake
	}
	return formula, nil
}

// parser descends through the levels of precedence. After a mistake it sees only the end of the text,
// so every level returns without a check of its own.
type parser struct {
	text      string
	variables []string
	next      token
	depth     int
	mistake   *Error
}

func (p *parser) take() token {
	taken := p.next
	p.next = scan(p.text, taken.position+len(taken.text))
	return taken
}

func (p *parser) accept(text string) bool {
	found := p.next.text == text
	if found {
		p.take()
	}
	return found
}

func (p *parser) fail(at token, message string) *Formula {
	if p.mistake == nil {
		if foreign := at.foreign(); foreign != "" {
			message = foreign
		}
		p.mistake = at.mistake(message)
	}
	p.next = token{"", len(p.text)}
	return nil
}

// failAfterValue explains why the next token cannot follow a complete value.
func (p *parser) failAfterValue() {
	switch p.next.text {
	case ")":
		p.fail(p.next, "this bracket was never opened")
	case ":":
		p.fail(p.next, `this ":" has no "?" before it, as in a ? b : c`)
	case ",":
		p.fail(p.next, "a comma only parts the values of min and max; write a decimal with a point, as in 0.9")
	default:
		p.fail(p.next, "an operator is missing before "+p.next.quoted()+"; write a product with *")
	}
}

// nested parses a part that lies within another.
func (p *parser) nested(part func(*parser) *Formula) *Formula {
	if p.depth == MaxNesting {
		return p.fail(p.next, "a formula can be nested at most "+strconv.Itoa(MaxNesting)+" deep")
	}
	p.depth++
	formula := part(p)
	p.depth--
	return formula
}

func (p *parser) choice() *Formula {
	condition := p.comparison()
	question := p.next
	if !p.accept("?") {
		return condition
	}
	then := p.nested((*parser).choice)
	if p.next.text == "" || p.next.text == ")" {
		return p.fail(question, `this "?" needs a ":" and a second value, as in a ? b : c`)
	}
	if !p.accept(":") {
		p.failAfterValue()
	}
	return &Formula{op: opChoose, a: condition, b: then, c: p.nested((*parser).choice)}
}

type spelling struct {
	text string
	op   operation
}

var (
	comparisons = []spelling{{"<", opLess}, {"<=", opAtMost}, {">", opGreater}, {">=", opAtLeast}, {"==", opEqual}, {"!=", opUnequal}}
	sums        = []spelling{{"+", opAdd}, {"-", opSubtract}}
	products    = []spelling{{"*", opMultiply}, {"/", opDivide}}
	functions   = []spelling{{"sqrt", opSqrt}, {"exp", opExp}, {"log", opLog}, {"abs", opAbs}, {"min", opMin}, {"max", opMax}, {"random", opRandom}}
)

func lookUp(spellings []spelling, text string) (operation, bool) {
	for _, each := range spellings {
		if each.text == text {
			return each.op, true
		}
	}
	return 0, false
}

func (p *parser) comparison() *Formula {
	left := p.sum()
	op, found := lookUp(comparisons, p.next.text)
	if !found {
		return left
	}
	p.take()
	formula := &Formula{op: op, a: left, b: p.sum()}
	if _, chained := lookUp(comparisons, p.next.text); chained {
		return p.fail(p.next, "comparisons cannot be chained; write (a < b) * (b < c)")
	}
	return formula
}

func (p *parser) sum() *Formula     { return p.fromLeft(sums, (*parser).product) }
func (p *parser) product() *Formula { return p.fromLeft(products, (*parser).signed) }

func (p *parser) fromLeft(operators []spelling, operand func(*parser) *Formula) *Formula {
	formula := operand(p)
	for {
		op, found := lookUp(operators, p.next.text)
		if !found {
			return formula
		}
		p.take()
		formula = &Formula{op: op, a: formula, b: operand(p)}
	}
}

func (p *parser) signed() *Formula {
	if p.accept("-") {
		return &Formula{op: opNegate, a: p.nested((*parser).signed)}
	}
	if p.accept("+") {
		return p.nested((*parser).signed)
	}
	base := p.value()
	if p.accept("^") {
		return &Formula{op: opPower, a: base, b: p.nested((*parser).signed)}
	}
	return base
}

func (p *parser) value() *Formula {
	first := p.take()
	switch {
	case first.isNumber():
		number, err := strconv.ParseFloat(first.text, 64)
		if err != nil {
			return p.fail(first, first.quoted()+" is not a finite number")
		}
		return &Formula{op: opNumber, number: number}
	case first.isName():
		return p.named(first)
	case first.text == "(":
		inner := p.nested((*parser).choice)
		p.close(first)
		return inner
	case first.text == "":
		return p.fail(first, "a value is missing at the end")
	}
	return p.fail(first, "a value is missing before "+first.quoted())
}

func (p *parser) close(opening token) {
	if p.next.text == "" {
		p.fail(opening, "this bracket is never closed")
	} else if !p.accept(")") {
		p.failAfterValue()
	}
}

func (p *parser) named(name token) *Formula {
	if index := slices.Index(p.variables, name.text); index >= 0 {
		return &Formula{op: opVariable, variable: index}
	}
	if op, found := lookUp(functions, name.text); found {
		return p.call(name, op)
	}
	if p.next.text == "(" {
		return p.fail(name, "there is no function "+name.quoted()+"; there are "+functionNames)
	}
	if len(p.variables) == 0 {
		return p.fail(name, "there are no variables here")
	}
	return p.fail(name, "there is no variable "+name.quoted()+" here; use "+strings.Join(p.variables, ", "))
}

func (p *parser) call(name token, op operation) *Formula {
	opening := p.next
	if !p.accept("(") {
		return p.fail(name, name.text+" is a function, and needs brackets after it")
	}
	var arguments []*Formula
	for more := p.next.text != ")" && p.next.text != ""; more; more = p.accept(",") {
		arguments = append(arguments, p.nested((*parser).choice))
	}
	p.close(opening)
	switch op {
	case opRandom:
		if len(arguments) > 0 {
			return p.fail(name, "random() takes no values, and lies between 0 and 1")
		}
		return &Formula{op: op}
	case opMin, opMax:
		if len(arguments) < 2 {
			return p.fail(name, name.text+" takes two or more values")
		}
		formula := arguments[0]
		for _, argument := range arguments[1:] {
			formula = &Formula{op: op, a: formula, b: argument}
		}
		return formula
	}
	if len(arguments) != 1 {
		return p.fail(name, name.text+" takes one value")
	}
	return &Formula{op: op, a: arguments[0]}
}
