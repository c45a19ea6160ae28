# rx(theta) on qubit 0, x on qubit 1 and a cx, with the cx and the measurements twirled.
# docs/executor.md has the Python that gave the template and the samplex.
# In the column "corrected", the even elements (ZZ) are 10 with the chance cos^2(1/2) = 0.77 and
# otherwise 01. The odd ones (Y on qubit 0, X on qubit 1) have the mean parity -sin(1) = -0.84.
program: executor
input:
  shots: 250
  pubs:
    - parameters: { theta: 1 }
      # I, Z, X and Y are 0 to 3, with qubit 0 first.
      arguments: { basis_changes.final: [[1, 1], [3, 2]] }
      # Four randomizations of each of the two bases.
      shape: [4, 2]
      circuit: |
        OPENQASM 3.0;
        include "stdgates.inc";
        input float[64] p00;
        input float[64] p01;
        input float[64] p02;
        input float[64] p03;
        input float[64] p04;
        input float[64] p05;
        input float[64] p06;
        input float[64] p07;
        input float[64] p08;
        input float[64] p09;
        input float[64] p10;
        input float[64] p11;
        bit[2] c;
        qubit[2] q;
        barrier q[0], q[1];
        rz(p00) q[0];
        sx q[0];
        rz(p01) q[0];
        sx q[0];
        rz(p02) q[0];
        rz(p03) q[1];
        sx q[1];
        rz(p04) q[1];
        sx q[1];
        rz(p05) q[1];
        barrier q[0], q[1];
        cx q[0], q[1];
        barrier q[0], q[1];
        barrier q[0], q[1];
        rz(p06) q[0];
        sx q[0];
        rz(p07) q[0];
        sx q[0];
        rz(p08) q[0];
        rz(p09) q[1];
        sx q[1];
        rz(p10) q[1];
        sx q[1];
        rz(p11) q[1];
        barrier q[0], q[1];
        c[0] = measure q[0];
        c[1] = measure q[1];
        barrier q[0], q[1];
      samplex: |
        {"directed":true,"multigraph":true,"attrs":{"input_specification":"{\"parameter_values\":\"{\\\"id\\\":\\\"S1\\\",\\\"ssv\\\":\\\"4\\\",\\\"name\\\":\\\"parameter_values\\\",\\\"description\\\":\\\"Input parameter values to use during sampling.\\\",\\\"dtype\\\":\\\"float64\\\",\\\"shape\\\":[1],\\\"broadcastable\\\":false,\\\"optional\\\":false}\",\"basis_changes.final\":\"{\\\"id\\\":\\\"S1\\\",\\\"ssv\\\":\\\"4\\\",\\\"name\\\":\\\"basis_changes.final\\\",\\\"description\\\":\\\"Basis changing gates, in the symplectic ordering I=0, Z=1, X=2, and Y=3.\\\",\\\"dtype\\\":\\\"uint8\\\",\\\"shape\\\":[2],\\\"broadcastable\\\":false,\\\"optional\\\":false}\"}","lookup_tables":"{\"N8:cx\":\"{\\\"data\\\":\\\"AAAAAAAAAAAAAAAAAAAAAAEAAAAAAAAAAQAAAAAAAAAAAAAAAAAAAAIAAAAAAAAAAQAAAAAAAAADAAAAAAAAAAEAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAEAAAAAAAAAAQAAAAAAAAACAAAAAAAAAAAAAAAAAAAAAwAAAAAAAAACAAAAAAAAAAIAAAAAAAAAAwAAAAAAAAADAAAAAAAAAAIAAAAAAAAAAAAAAAAAAAADAAAAAAAAAAEAAAAAAAAAAwAAAAAAAAACAAAAAAAAAAIAAAAAAAAAAwAAAAAAAAADAAAAAAAAAAAAAAAAAAAAAgAAAAAAAAABAAAAAAAAAA==\\\",\\\"shape\\\":[4,4,2],\\\"dtype\\\":\\\"i64\\\"}\"}","output_specification":"{\"parameter_values\":\"{\\\"id\\\":\\\"S1\\\",\\\"ssv\\\":\\\"4\\\",\\\"name\\\":\\\"parameter_values\\\",\\\"description\\\":\\\"Parameter values valid for an associated template circuit.\\\",\\\"dtype\\\":\\\"float32\\\",\\\"shape\\\":[\\\"num_randomizations\\\",12],\\\"broadcastable\\\":false,\\\"optional\\\":false}\",\"measurement_flips.c\":\"{\\\"id\\\":\\\"S1\\\",\\\"ssv\\\":\\\"4\\\",\\\"name\\\":\\\"measurement_flips.c\\\",\\\"description\\\":\\\"Bit-flip corrections for measurement twirling.\\\",\\\"dtype\\\":\\\"bool\\\",\\\"shape\\\":[\\\"num_randomizations\\\",1,2],\\\"broadcastable\\\":false,\\\"optional\\\":false}\"}","param_table":"{\"id\":\"P\",\"ssv\":\"4\",\"qpy\":\"15\",\"circuit_base64\":\"UUlTS0lUDwIGAwAAAAAAAAABcHEACmYACAAAAAEAAAAAAAAAAAAAAAIAAAABAAAAAAAAAAEAAAAAY2lyY3VpdC00NwAAAAAAAAAAe31xAQAAAAEAAQFxAAAAAAAAAAAAAAAAAAAAAAAAAAAABgAAAAEAAAABAAAAAAAAAAAAAAAAAAAAAAAAAAAAAABSWkdhdGVxAAAAAHAAAAAAAAAAFwAF1pjkKFBXSJqIFpCbMeaZ6nRoZXRhAAAA////////////////AAAAAAAAAAA=\"}","passthrough_params":"None","samplomatic_version":"0.21.0","ssv":"4"},"nodes":[{"id":0,"data":{"distribution":"{\"id\":\"D0\",\"ssv\":\"4\",\"num_subsystems\":2}","id":"N10","lhs_register_name":"lhs_0","rhs_register_name":"rhs_0","ssv":"4"}},{"id":1,"data":{"basis_change":"{\"id\":\"B0\",\"ssv\":\"4\",\"alphabet\":[0,1,2,3],\"action\":\"{\\\"id\\\":\\\"V1\\\",\\\"ssv\\\":\\\"4\\\",\\\"array\\\":\\\"{\\\\\\\"data\\\\\\\":\\\\\\\"AAAAAAAA8D8AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA8D8AAAAAAAAAAAAAAAAAAPA/AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAPA/AAAAAAAAAADMO39mnqDmPwAAAAAAAAAAzDt/Zp6g5j8AAAAAAAAAAMw7f2aeoOY/AAAAAAAAAADMO39mnqDmvwAAAAAAAAAAzTt/Zp6g5j8AAAAAAAAAAAAAAAAAAAAAzDt/Zp6g5r8AAAAAAAAAAMw7f2aeoOa/zTt/Zp6g5j8AAAAAAAAAAA==\\\\\\\",\\\\\\\"shape\\\\\\\":[4,1,2,2],\\\\\\\"dtype\\\\\\\":\\\\\\\"c128\\\\\\\"}\\\"}\"}","basis_ref":"basis_changes.final","id":"N0","num_subsystems":"2","register_name":"basis_change_1","ssv":"4"}},{"id":2,"data":{"id":"N9","input_register_name":"rhs_0","input_type":"pauli","is_slice":"true","output_register_name":"meas_prop_2","output_type":"pauli","slice_idxs":"[1,null,-1]","ssv":"4"}},{"id":3,"data":{"id":"N9","input_register_name":"meas_prop_2","input_type":"pauli","is_slice":"true","output_register_name":"meas_prop_z2a_2","output_type":"z2","slice_idxs":"[0,2,1]","ssv":"4"}},{"id":4,"data":{"id":"N2","output_indices":"{\"data\":\"AQAAAAAAAAAAAAAAAAAAAA==\",\"shape\":[2],\"dtype\":\"u32\"}","output_name":"measurement_flips.c","register_name":"meas_prop_z2a_2","ssv":"4","subsystem_indices":"{\"data\":\"AAAAAAAAAAABAAAAAAAAAA==\",\"shape\":[2],\"dtype\":\"u32\"}"}},{"id":5,"data":{"distribution":"{\"id\":\"D0\",\"ssv\":\"4\",\"num_subsystems\":2}","id":"N10","lhs_register_name":"lhs_3","rhs_register_name":"rhs_3","ssv":"4"}},{"id":6,"data":{"id":"N8","op_name":"cx","register_name":"rhs_3","ssv":"4","subsystem_idxs":"{\"data\":\"AAAAAAAAAAABAAAAAAAAAA==\",\"shape\":[1,2],\"dtype\":\"i64\"}"}},{"id":7,"data":{"id":"N3","num_output_subsystems":"2","operands":"{\"lhs_0\":[{\"array\":\"{\\\"data\\\":\\\"AAAAAAAAAAABAAAAAAAAAA==\\\",\\\"shape\\\":[2],\\\"dtype\\\":\\\"i64\\\"}\"},{\"array\":\"{\\\"data\\\":\\\"AAAAAAAAAAABAAAAAAAAAA==\\\",\\\"shape\\\":[2],\\\"dtype\\\":\\\"i64\\\"}\"},{\"type\":\"pauli\"}],\"basis_change_1\":[{\"array\":\"{\\\"data\\\":\\\"AAAAAAAAAAABAAAAAAAAAA==\\\",\\\"shape\\\":[2],\\\"dtype\\\":\\\"i64\\\"}\"},{\"array\":\"{\\\"data\\\":\\\"AAAAAAAAAAABAAAAAAAAAA==\\\",\\\"shape\\\":[2],\\\"dtype\\\":\\\"i64\\\"}\"},{\"type\":\"u2\"}],\"rhs_3\":[{\"array\":\"{\\\"data\\\":\\\"AAAAAAAAAAABAAAAAAAAAA==\\\",\\\"shape\\\":[2],\\\"dtype\\\":\\\"i64\\\"}\"},{\"array\":\"{\\\"data\\\":\\\"AAAAAAAAAAABAAAAAAAAAA==\\\",\\\"shape\\\":[2],\\\"dtype\\\":\\\"i64\\\"}\"},{\"type\":\"pauli\"}]}","output_register_name":"collect_5","output_type":"u2","ssv":"4"}},{"id":8,"data":{"id":"N1","register_name":"collect_5","register_type":"u2","ssv":"4","subsystem_idxs":"{\"data\":\"AAAAAAAAAAABAAAAAAAAAA==\",\"shape\":[2],\"dtype\":\"u32\"}","synth":"RzSxSynth","template_idxs":"{\"data\":\"BgAAAAAAAAAHAAAAAAAAAAgAAAAAAAAACQAAAAAAAAAKAAAAAAAAAAsAAAAAAAAA\",\"shape\":[2,3],\"dtype\":\"u32\"}","template_param_names":"parameter_values"}},{"id":9,"data":{"id":"N9","input_register_name":"lhs_3","input_type":"pauli","is_slice":"true","output_register_name":"leftwards_6","output_type":"u2","slice_idxs":"[1,2,1]","ssv":"4"}},{"id":10,"data":{"id":"N7","operand":"{\"id\":\"V1\",\"ssv\":\"4\",\"array\":\"{\\\"data\\\":\\\"AAAAAAAAAAAAAAAAAAAAAAAAAAAAAPA/AAAAAAAAAAAAAAAAAADwPwAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA==\\\",\\\"shape\\\":[1,1,2,2],\\\"dtype\\\":\\\"c128\\\"}\"}","register_name":"leftwards_6","ssv":"4"}},{"id":11,"data":{"id":"N9","input_register_name":"lhs_3","input_type":"pauli","is_slice":"true","output_register_name":"leftwards_7","output_type":"u2","slice_idxs":"[0,1,1]","ssv":"4"}},{"id":12,"data":{"id":"N12","operand":"rx","param_indices":"[0]","register_name":"leftwards_7","ssv":"4"}},{"id":13,"data":{"id":"N3","num_output_subsystems":"2","operands":"{\"leftwards_6\":[{\"array\":\"{\\\"data\\\":\\\"AAAAAAAAAAA=\\\",\\\"shape\\\":[1],\\\"dtype\\\":\\\"i64\\\"}\"},{\"array\":\"{\\\"data\\\":\\\"AQAAAAAAAAA=\\\",\\\"shape\\\":[1],\\\"dtype\\\":\\\"i64\\\"}\"},{\"type\":\"u2\"}],\"leftwards_7\":[{\"array\":\"{\\\"data\\\":\\\"AAAAAAAAAAA=\\\",\\\"shape\\\":[1],\\\"dtype\\\":\\\"i64\\\"}\"},{\"array\":\"{\\\"data\\\":\\\"AAAAAAAAAAA=\\\",\\\"shape\\\":[1],\\\"dtype\\\":\\\"i64\\\"}\"},{\"type\":\"u2\"}]}","output_register_name":"collect_8","output_type":"u2","ssv":"4"}},{"id":14,"data":{"id":"N1","register_name":"collect_8","register_type":"u2","ssv":"4","subsystem_idxs":"{\"data\":\"AAAAAAAAAAABAAAAAAAAAA==\",\"shape\":[2],\"dtype\":\"u32\"}","synth":"RzSxSynth","template_idxs":"{\"data\":\"AAAAAAAAAAABAAAAAAAAAAIAAAAAAAAAAwAAAAAAAAAEAAAAAAAAAAUAAAAAAAAA\",\"shape\":[2,3],\"dtype\":\"u32\"}","template_param_names":"parameter_values"}}],"links":[{"source":0,"target":2,"id":0,"data":null},{"source":2,"target":3,"id":1,"data":null},{"source":3,"target":4,"id":2,"data":null},{"source":5,"target":6,"id":3,"data":null},{"source":0,"target":7,"id":4,"data":null},{"source":1,"target":7,"id":5,"data":null},{"source":6,"target":7,"id":6,"data":null},{"source":7,"target":8,"id":7,"data":null},{"source":5,"target":9,"id":8,"data":null},{"source":9,"target":10,"id":9,"data":null},{"source":5,"target":11,"id":10,"data":null},{"source":11,"target":12,"id":11,"data":null},{"source":10,"target":13,"id":12,"data":null},{"source":12,"target":13,"id":13,"data":null},{"source":13,"target":14,"id":14,"data":null}]}
