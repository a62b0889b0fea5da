package demand

import "math"

const (
	// priorTitles is the strength of the pull towards the default weights, in borrowed titles.
	priorTitles = 200
	newtonSteps = 12
	// tolerance is the change of weight below which fitting stops.
	tolerance = 1e-3
)

// example is a title's features at an origin, and its loans in the year that followed.
type example struct {
	features vector
	loans    float64
	author   int32
}

// fit is a Poisson regression with a ridge penalty towards the default weights, by Newton's method.
func fit(examples []example) vector {
	var loans, borrowed float64
	for i := range examples {
		loans += examples[i].loans
		borrowed += min(examples[i].loans, 1)
	}
	// Loans of one title are far from independent, so the penalty grows with their number.
	penalty := priorTitles * loans / max(borrowed, 1)
	weights := defaultWeights
	for range newtonSteps {
		var gradient vector
		var hessian [featureCount]vector
		for i := range examples {
			f := &examples[i].features
			expected := math.Exp(weights.dot(f))
			for a := range f {
				gradient[a] += (examples[i].loans - expected) * f[a]
				for b := range f {
					hessian[a][b] += expected * f[a] * f[b]
				}
			}
		}
		for a := intercept + 1; a < featureCount; a++ {
			gradient[a] -= penalty * (weights[a] - defaultWeights[a])
			hessian[a][a] += penalty
		}
		step, longest := solve(hessian, gradient), 0.0
		for _, change := range step {
			longest = max(longest, math.Abs(change))
		}
		for a := range weights {
			weights[a] += step[a] / max(longest, 1) // a full step can overshoot where the default is far off
		}
		if longest < tolerance {
			break
		}
	}
	return weights
}

// solve is Gauss-Jordan elimination. The penalty makes the matrix positive definite, so it needs no pivoting.
func solve(matrix [featureCount]vector, right vector) vector {
	for pivot := range matrix {
		for row := range matrix {
			if row == pivot {
				continue
			}
			factor := matrix[row][pivot] / matrix[pivot][pivot]
			for column := range matrix[row] {
				matrix[row][column] -= factor * matrix[pivot][column]
			}
			right[row] -= factor * right[pivot]
		}
	}
	for row := range right {
		right[row] /= matrix[row][row]
	}
	return right
}
