<?xml version="1.0" encoding="UTF-8"?>
<!-- First in line for spare bandwidth, but with a low maximum. -->
<ESLA Version="1">
  <InformationSection>
    <ContractName>Airborne Anvils</ContractName>
  </InformationSection>
  <RoleSection>
    <Role Name="Customer">
      <RolePlayer MemberId="0001" IdCodeType="ZZ">
        <OrganizationName>Airborne Anvils</OrganizationName>
        <Contact Type="MainContact">
          <Name>Web desk</Name>
          <Address>
            <AddressLine>1 Sample Street</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@anvils.example</EMail>
          <Telephone>555-0101</Telephone>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
    <Role Name="Server">
      <RolePlayer MemberId="0099" IdCodeType="ZZ">
        <OrganizationName>Imaginary Hosting</OrganizationName>
        <Contact Type="MainContact">
          <Name>Accounts desk</Name>
          <Address>
            <AddressLine>99 Placeholder Park</AddressLine>
            <City>Exampleton</City>
            <State/>
            <Zip>EX1 1EX</Zip>
            <Country>Nowhere</Country>
          </Address>
          <EMail>desk@imaginary-hosting.example</EMail>
          <Telephone>555-0199</Telephone>
          <Fax/>
        </Contact>
      </RolePlayer>
    </Role>
  </RoleSection>
  <ServicesSection>
    <HTTPService Name="shop">
      <ClusterAddress>127.0.0.1</ClusterAddress>
      <Port>18081</Port>
      <Priority>10</Priority>
      <Report Type="Standard" Recipient="desk@anvils.example">
        <Interval>daily</Interval>
      </Report>
      <Event Value="Initial">
        <ResourceList>
          <GuaranteedBandwidth>
            <GuaranteedValue>1 MB/s</GuaranteedValue>
            <Availability>
              <RunningInterval>5 min</RunningInterval>
              <SampleInterval>5 s</SampleInterval>
              <Limit>99%</Limit>
            </Availability>
          </GuaranteedBandwidth>
          <MaximumBandwidth>3 MB/s</MaximumBandwidth>
        </ResourceList>
      </Event>
    </HTTPService>
  </ServicesSection>
</ESLA>
